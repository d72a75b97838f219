import { describeValue, quote } from '../values/describe-value';
import { millisecondsOf } from '../values/duration';
import { suggest } from '../values/suggest';
import { WorkflowError } from './workflow-error';

/** Refuses an option that a call does not have, since a misspelt one would be silently ignored. */
export function requireKnownOptions(owner: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null) {
    throw new WorkflowError('invalid_argument', `${owner} takes an object of options, got ${describeValue(options)}.`);
  }
  for (const key in options) {
    if (known.includes(key)) continue;
    const hint = suggest(key, known) || ` Its options are ${known.join(', ')}.`;
    throw new WorkflowError('invalid_argument', `${owner} has no option ${quote(key)}.${hint}`);
  }
}

/** For an argument. `name` is what the message calls it. */
export function requireDuration(name: string, duration: unknown): number {
  const milliseconds = millisecondsOf(duration);
  if (milliseconds !== undefined) return milliseconds;
  const message = `${name} must be milliseconds or a text such as '30m', got ${describeValue(duration)}.`;
  throw new WorkflowError('invalid_argument', message);
}

export function requirePositive(name: string, value: unknown): number {
  if (Number.isSafeInteger(value) && (value as number) > 0) return value as number;
  throw new WorkflowError(
    'invalid_argument',
    `${name} must be a whole number of 1 or more, got ${describeValue(value)}.`,
  );
}

export function badEventName(event: unknown): WorkflowError {
  return new WorkflowError('invalid_argument', `An event's name must be a string, got ${describeValue(event)}.`);
}

export function requireFields(name: string, value: unknown): asserts value is object {
  if (
    typeof value !== 'object' ||
    value === null ||
    Symbol.iterator in value ||
    typeof (value as { then?: unknown }).then === 'function'
  ) {
    throw new WorkflowError('invalid_argument', `${name} must be an object with fields, got ${describeValue(value)}.`);
  }
}
