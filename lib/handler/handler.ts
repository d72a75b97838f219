import { WorkflowError, type ErrorDetails } from '../errors/workflow-error';
import { quote } from '../values/describe-value';
import { messageOf } from '../values/thrown';
import { Failure } from './outcomes';

/** A user's function, bound to its object. */
export interface Handler {
  call: (...args: unknown[]) => unknown;
}

export const MISPLACED_REPLACE = "only a hook or a state's route may return replace().";

/** The error for a handler that threw, or that returned `fail(...)`. `role` is what it was called as, such as `stage`. */
export function handlerFailed(role: string, name: string, thrown: unknown, details?: ErrorDetails): WorkflowError {
  const why = thrown instanceof Failure ? { cause: thrown.reason, reason: thrown.reason } : { cause: thrown };
  const message = `The ${role} ${quote(name)} failed: ${messageOf(why.cause)}`;
  return new WorkflowError('action_failed', message, { ...details, ...why, component: name });
}

/** The error for a promise in `engine.sync`. Nobody will wait for the promise, so its rejection is silenced here. */
export function unexpectedPromise(role: string, name: string, promise: PromiseLike<unknown>): WorkflowError {
  promise.then(undefined, () => undefined);
  const message = `The ${role} ${quote(name)} returned a promise, which engine.sync cannot wait for. Call the engine without .sync.`;
  return new WorkflowError('async_handler', message, { component: name });
}
