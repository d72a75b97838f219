import { andThen, attempt, inOrder, type MaybePromise, type Pending } from '../async/maybe-promise';
import {
  announce,
  Snapshot,
  timerMacrostep,
  writeInEngineTransaction,
  type Core,
  type Macrostep,
  type Result,
  type RunMode,
} from '../core';
import type { WorkflowError } from '../errors/workflow-error';
import type { Timer } from '../execution/timer';

/** Runs a macrostep, commits it and announces it, for an execution that the caller keeps. */
export function runAndCommit(macrostep: Macrostep): MaybePromise<Result> {
  const result = macrostep.run();
  return result instanceof Promise || macrostep.effects !== undefined ? commitAndAnnounce(result, macrostep) : result;
}

function commitAndAnnounce(outcome: MaybePromise<Result>, macrostep: Macrostep): MaybePromise<Result> {
  const committed = andThen(outcome, (result) => commitInMemory(macrostep, result));
  return andThen(committed, (result) => andThen<unknown, Result>(announce(macrostep), () => result));
}

/** In memory there is nothing to commit but the handlers' writes. If those fail, so has the event. */
export function commitInMemory(macrostep: Macrostep, result: Result): MaybePromise<Result> {
  return attempt(
    () => andThen<unknown, Result>(writeInEngineTransaction(macrostep), () => result),
    (thrown) => macrostep.fail(thrown),
  );
}

/** Fires the timers that are due now, each as an event of its own. One that fails holds back no other. */
export function fireDueTimers(core: Core, runtime: unknown, mode: RunMode): MaybePromise<Result> {
  const now = core.settings.clock.now();
  const due = Snapshot.of(runtime).timers.filter(({ deadline }) => deadline <= now);
  let last: Result = { status: 'ok', runtime: Snapshot.of(runtime) };
  let error: WorkflowError | undefined;

  const fire = (timer: Timer): Pending => {
    if (!last.runtime.timers.includes(timer)) return undefined;
    return andThen(runAndCommit(timerMacrostep(core, Snapshot.of(last.runtime), timer, mode)), (result) => {
      last = result;
      if (result.status === 'error') error ??= result.error;
      return undefined;
    });
  };
  return andThen(inOrder(due, fire, undefined), (): Result =>
    error === undefined ? last : { status: 'error', runtime: last.runtime, error },
  );
}
