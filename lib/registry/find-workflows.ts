import { declarationOf } from '../dsl/reader/metadata';
import { isWorkflowClass, type Definition } from '../dsl/workflow';
import { isPlainObject } from '../values/plain-object';

/** The declared workflow classes and the specs among a module's exports, each once. Abstract bases are passed over. */
export function findWorkflows(moduleExports: unknown): Definition[] {
  if (isDefinition(moduleExports)) return [moduleExports];
  const exported = Object.values(Object(moduleExports) as object) as unknown[];
  return [...new Set(exported.filter(isDefinition))];
}

function isDefinition(value: unknown): value is Definition {
  if (isWorkflowClass(value)) return declarationOf(value) !== undefined;
  return isPlainObject(value) && 'id' in value && ['fsm', 'stepwise', 'flow'].includes(value.profile as string);
}
