import { WorkflowError } from '../errors/workflow-error';
import { describeValue } from '../values/describe-value';

/** Three names must fit together in an entry of a PostgreSQL index. */
const MOST_BYTES = 255;

/** Names are stored as text and not as JSON, and each database would bend or refuse other things in its own way. */
export function storableName(what: string, name: unknown): string {
  const fault = faultOf(name);
  if (fault === undefined) return name as string;
  throw new WorkflowError('invalid_argument', `${what} cannot be stored: ${describeValue(name)} ${fault}.`);
}

export function isStorableName(name: unknown): boolean {
  return faultOf(name) === undefined;
}

function faultOf(name: unknown): string | undefined {
  if (typeof name !== 'string' || name === '') return 'is not a string of at least one character';
  if (name.includes('\0')) return 'holds a NUL character';
  if (/\p{Surrogate}/u.test(name)) return 'holds a lone surrogate';
  return Buffer.byteLength(name) > MOST_BYTES ? `is longer than ${MOST_BYTES} bytes` : undefined;
}
