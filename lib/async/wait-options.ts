import { requireDuration, requireKnownOptions } from '../errors/check-arguments';
import { WorkflowError } from '../errors/workflow-error';
import { describeValue } from '../values/describe-value';
import type { Duration } from '../values/duration';

/** The options of `waitFor` and of `result`. */
export interface WaitOptions {
  /** On the engine's clock. */
  readonly timeout?: Duration;
  readonly signal?: AbortSignal;
}

export function waitOptionsOf(owner: string, options: WaitOptions): { timeout?: number; signal?: AbortSignal } {
  requireKnownOptions(owner, options, ['timeout', 'signal']);
  const { signal } = options;
  if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
    throw new WorkflowError('invalid_argument', `signal must be an AbortSignal, got ${describeValue(signal)}.`);
  }
  return { signal, timeout: options.timeout === undefined ? undefined : requireDuration('timeout', options.timeout) };
}
