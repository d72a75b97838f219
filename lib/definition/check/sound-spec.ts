import { DefinitionError } from '../../errors/definition-error';
import { checkSpec, type CheckedSpec, type CheckOptions } from './check-spec';

/** Like `checkSpec`, but problems are thrown. */
export function soundSpec(value: unknown, options?: CheckOptions, label?: string): CheckedSpec {
  const checked = checkSpec(value, options);
  if (checked.problems.length === 0) return checked;
  throw new DefinitionError(label ?? (checked.spec.id || 'spec'), checked.problems);
}
