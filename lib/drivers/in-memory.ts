import { andThen, attempt, inOrder, type MaybePromise, type Pending } from '../async/maybe-promise';
import {
  announce,
  deferredMacrostep,
  nextDeferred,
  Snapshot,
  timerMacrostep,
  writeInEngineTransaction,
  type Core,
  type Macrostep,
  type Result,
  type RunMode,
} from '../core';
import { warn } from '../errors/warn';
import type { WorkflowError } from '../errors/workflow-error';
import type { Timer } from '../execution/timer';
import { quote } from '../values/describe-value';
import { EMPTY_LIST } from '../values/empty';

/** Runs a macrostep, commits it and announces it, for an execution that the caller keeps. Deferred events follow it. */
export function runAndCommit(macrostep: Macrostep): MaybePromise<Result> {
  return macrostep.before.details.deferred === EMPTY_LIST ? runAlone(macrostep) : runWithDeferred(macrostep);
}

/** The status is that of the macrostep, whatever comes of the deferred events. */
function runWithDeferred(macrostep: Macrostep): MaybePromise<Result> {
  return andThen(runAlone(macrostep), (result) => {
    if (result.status === 'error') return result;
    const offered = offerDeferred(macrostep.core, Snapshot.of(result.runtime), macrostep.mode);
    return andThen(offered, ({ runtime }): Result => ({ ...result, runtime }));
  });
}

/** Offers the deferred events that are due, in order. It stops with the error of one that fails and is still kept. */
function offerDeferred(core: Core, snapshot: Snapshot, mode: RunMode): MaybePromise<Result> {
  let last: Result = { status: 'ok', runtime: snapshot };
  let isOver = false;
  const offerNext = (): Pending => {
    if (isOver) return undefined;
    const before = Snapshot.of(last.runtime);
    const kept = last.status === 'error' ? undefined : nextDeferred(before);
    if (kept === undefined) return void (isOver = true);
    return andThen(runAlone(deferredMacrostep(core, before, kept, mode)), (result) => {
      if (result.status === 'error') warnOfDeferred(core, kept.event, result.error);
      const isKept = Snapshot.of(result.runtime).details.deferred.includes(kept);
      last = isKept ? result : { status: 'ok', runtime: result.runtime };
      return undefined;
    });
  };
  // Each offer takes one event off the list, and nothing adds to it meanwhile.
  return andThen<unknown, Result>(inOrder(snapshot.details.deferred, offerNext, undefined), () => last);
}

/** No caller gets the result of a deferred event, so without a listener its failure would go unseen. */
export function warnOfDeferred(core: Core, event: string, { message }: WorkflowError): void {
  if (!core.observers.hears('error')) warn(`The deferred event ${quote(event)} failed. ${message}`);
}

function runAlone(macrostep: Macrostep): MaybePromise<Result> {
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

/**
 * Fires the timers that are due now, each as an event of its own. One that fails holds back no other. First it tries
 * again a deferred event that has failed.
 */
export function fireDueTimers(core: Core, runtime: unknown, mode: RunMode): MaybePromise<Result> {
  const now = core.settings.clock.now();
  const due = Snapshot.of(runtime).timers.filter(({ deadline }) => deadline <= now);
  let last: Result = { status: 'ok', runtime: Snapshot.of(runtime) };
  let error: WorkflowError | undefined;

  const take = (result: Result): undefined => {
    last = result;
    if (result.status === 'error') error ??= result.error;
    return undefined;
  };
  const fire = (timer: Timer): Pending => {
    if (!last.runtime.timers.includes(timer)) return undefined;
    return andThen(runAndCommit(timerMacrostep(core, Snapshot.of(last.runtime), timer, mode)), take);
  };
  const retried = andThen(offerDeferred(core, Snapshot.of(runtime), mode), take);
  return andThen(
    andThen(retried, () => inOrder(due, fire, undefined)),
    (): Result => (error === undefined ? last : { status: 'error', runtime: last.runtime, error }),
  );
}
