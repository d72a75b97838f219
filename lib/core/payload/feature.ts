import { Feature } from '../../errors/feature';
import type * as Parts from './payload-class';

export const PAYLOAD_CLASSES = new Feature<typeof Parts>('class-validator', 'a payload class');

interface RuleStorage {
  getTargetValidationMetadatas(type: unknown, schema: string, always: boolean, strictGroups: boolean): unknown[];
}

/** class-validator keeps all rules in a global from its first decorator on, so this need not load it. */
function ruleStorage(): RuleStorage | undefined {
  return (globalThis as { classValidatorMetadataStorage?: RuleStorage }).classValidatorMetadataStorage;
}

export function hasAnyRules(type: unknown): boolean {
  return typeof type === 'function' && !!ruleStorage()?.getTargetValidationMetadatas(type, '', false, false).length;
}

/** Whether a value is an instance of a class that has class-validator rules. */
export function isPayloadInstance(value: unknown): boolean {
  return ruleStorage() !== undefined && (PAYLOAD_CLASSES.parts?.hasRules(value) ?? false);
}
