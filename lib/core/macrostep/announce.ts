import { attempt, inOrder, isThenable, type Pending } from '../../async/maybe-promise';
import { warn } from '../../errors/warn';
import { WorkflowError } from '../../errors/workflow-error';
import { messageOf } from '../../values/describe-value';
import type { Effect, Scope } from './scope';

/** Tells listeners, then runs `afterCommit` callbacks, in order. The event stands, so a failure here is only reported. */
export function announce(scope: Scope): Pending {
  if (scope.effects === undefined) return undefined;
  for (const { when, run } of scope.effects) if (when === 'report') run();
  return inOrder(scope.effects, announceOne, scope);
}

function announceOne({ when, run }: Effect, scope: Scope): Pending {
  if (when !== 'afterCommit') return undefined;
  const failed = (cause: unknown): undefined => {
    const error = new WorkflowError('after_commit_failed', `An afterCommit callback failed: ${messageOf(cause)}`, {
      cause,
    });
    if (scope.core.observers.hears('error')) scope.reportError(error);
    else warn(error.message);
    return undefined;
  };
  return attempt(() => {
    const result = run();
    const pending = isThenable(result) ? Promise.resolve(result).then(undefined, failed) : undefined;
    return scope.sync ? undefined : pending;
  }, failed) as Pending;
}
