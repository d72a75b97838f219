import { AbortScope } from '../../async/abort-scope';
import { backoffAfter } from '../../async/backoff';
import { andThen, attempt, inOrder, type Pending } from '../../async/maybe-promise';
import type { Component } from '../../compiler/component';
import type { CallScope, InvocationScope } from '../../core';
import { warn } from '../../errors/warn';
import type { WorkflowError } from '../../errors/workflow-error';
import type { BegunCall, MemoryRecorder } from '../../pipeline/memory-recorder';

/** How long to pause after so many failed tries at a compensation, or `undefined` to give it up. */
export type CompensationPolicy = (failures: number, stage: Component) => number | undefined;

/** Compensates under the stage's own `retry`, for a caller who is waiting. */
export const AS_THE_STAGE: CompensationPolicy = (failures, { retry }) =>
  retry && failures < retry.attempts ? backoffAfter(failures, retry.backoff, retry.maxBackoff ?? Infinity) : undefined;

/** Compensates the calls that were begun, latest first. One that is given up is reported, and the others still run. */
export function compensateAll(
  recorder: MemoryRecorder,
  scope: InvocationScope | CallScope,
  undo: (call: BegunCall, attempt: number) => Pending,
  policy: CompensationPolicy,
  lifetime = new AbortScope(),
): Pending {
  const tryToUndo = (call: BegunCall, number: number): Pending =>
    lifetime.isAborted
      ? undefined
      : (attempt(
          () => undo(call, number),
          (thrown) => {
            const error = thrown as WorkflowError;
            if (scope.core.observers.hears('error')) scope.reportError(error);
            else warn(error.message);
            const pause = policy(number, call.node.component);
            if (pause === undefined || (scope.sync && pause > 0)) return undefined;
            return andThen(pause === 0 ? undefined : lifetime.sleep(scope.clock, pause), () =>
              tryToUndo(call, number + 1),
            );
          },
        ) as Pending);
  return inOrder(recorder.takeBegun(), (call) => tryToUndo(call, 1), undefined);
}
