import { keptMessage } from '../errors/error-text';
import { WorkflowError, type ErrorCode } from '../errors/workflow-error';
import { quote } from '../values/describe-value';

/** A route that runs beside its execution, from the entry into a state until its outcome or the exit from that state. */
export interface Invocation {
  /** New for each entry into the state. */
  readonly id: string;
  /** `null` in a flow. */
  readonly state: string | null;
  /** Which of the state's invocations this is, from 0. */
  readonly index: number;
}

/**
 * What the handlers of an invocation's `onError` get as `step.payload`.
 *
 * @example
 * explain(plan: Plan, { payload }: Step<InvocationError>) { return { failure: payload.message }; }
 */
export interface InvocationError {
  readonly code: ErrorCode;
  readonly message: string;
  /** The component that failed. */
  readonly component: string;
  /** What it passed to `fail`, if it did. */
  readonly reason?: unknown;
}

/** How an invocation ended. */
export type InvocationOutcome =
  | { readonly status: 'succeeded'; readonly packet: unknown }
  | { readonly status: 'failed'; readonly error: InvocationError };

export function invocationErrorOf(error: WorkflowError): InvocationError {
  const { code, component = '' } = error;
  return { code, message: keptMessage(error), component, ...('reason' in error && { reason: error.reason }) };
}

/** What messages, logs and `step.event` call an invocation. */
export function eventOf({ state }: Pick<Invocation, 'state'>): string {
  return state === null ? 'run' : `invoke:${state}`;
}

/** The reason of `step.signal` in an invocation whose state was left. */
export function invocationCancelled(): WorkflowError {
  return new WorkflowError('cancelled', 'The invocation was cancelled.');
}

export function invocationGone({ state }: Invocation): WorkflowError {
  return new WorkflowError(
    'checkpoint_mismatch',
    `The state ${quote(String(state))} no longer has the 'invoke' that was started.`,
  );
}
