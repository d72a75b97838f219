import { requireKnownOptions } from '../../errors/check-arguments';
import { WorkflowError } from '../../errors/workflow-error';
import type { StreamOptions } from '../../pipeline/stream-reader';
import { describeValue } from '../../values/describe-value';
import { millisecondsOf } from '../../values/duration';
import type { CallOptions } from './flow-handle';

type RunOptions = StreamOptions & CallOptions;

const RULES: Record<keyof RunOptions, readonly [expected: string, accepts: (value: unknown) => boolean]> = {
  // By shape, since a signal can come from another realm, such as a test runner's sandbox.
  signal: ['an AbortSignal', (value) => typeof (value as Partial<AbortSignal> | null)?.throwIfAborted === 'function'],
  timeout: ["milliseconds or a text such as '30m'", (value) => millisecondsOf(value) !== undefined],
  ordered: ['true or false', (value) => typeof value === 'boolean'],
  onError: ['a function', (value) => typeof value === 'function'],
};

/** Checks the options of a call or stream before it starts, since a wrong one would show only once it was needed. */
export function requireRunOptions(owner: string, options: RunOptions, known: readonly (keyof RunOptions)[]): void {
  requireKnownOptions(owner, options, known);
  for (const name of known) {
    const [expected, accepts] = RULES[name];
    if (options[name] === undefined || accepts(options[name])) continue;
    const message = `${owner}'s option '${name}' must be ${expected}, got ${describeValue(options[name])}.`;
    throw new WorkflowError('invalid_argument', message);
  }
}
