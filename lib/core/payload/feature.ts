import { Feature } from '../../errors/feature';
import type * as Parts from './payload-class';

export const PAYLOAD_CLASSES = new Feature<typeof Parts>('class-validator', 'a payload class');

/** Whether a value is an instance of a class that has class-validator rules. */
export function isPayloadInstance(value: unknown): boolean {
  return PAYLOAD_CLASSES.parts?.hasRules(value) ?? false;
}
