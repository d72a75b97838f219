import { andThen, inOrder, type MaybePromise, type Pending } from '../../async/maybe-promise';
import type { WorkflowError } from '../../errors/workflow-error';
import type { Timer } from '../../execution/timer';
import type { Trigger } from '../../statechart/trigger';
import type { Core } from '../core';
import type { Result } from '../snapshot/runtime';
import { Snapshot } from '../snapshot/snapshot';
import { runAndCommit } from './commit';
import { beginTrigger } from './passes';
import type { Drive } from './scope';
import { Turn } from './turn';

/** The turn that fires one of a runtime's timers. The timer is spent even if its guards say no, but not if it fails. */
export function timerTurn(core: Core, snapshot: Snapshot, timer: Timer, drive: Drive): Turn {
  const { chart } = snapshot.configuration;
  const turn = new Turn(core, snapshot, drive, 'timer', `timer:${timer.state}`, undefined);
  // A stored timer that the definition has since lost is not in the runtime, and has nothing to do.
  if (!snapshot.timers.includes(timer)) return turn;
  turn.note({ timers: Object.freeze(snapshot.timers.filter((each) => each !== timer)) });
  beginTrigger(turn, chart.triggersOf(chart.state(timer.state)).timers[timer.index] as Trigger);
  return turn;
}

/** Fires the timers that are due now, each as an event of its own. One that fails holds back no other. */
export function fireDueTimers(core: Core, runtime: unknown, drive: Drive): MaybePromise<Result> {
  const now = core.settings.clock.now();
  const due = Snapshot.of(runtime).timers.filter(({ deadline }) => deadline <= now);
  let last: Result = { status: 'ok', runtime: Snapshot.of(runtime) };
  let error: WorkflowError | undefined;

  const fire = (timer: Timer): Pending => {
    if (!last.runtime.timers.includes(timer)) return undefined;
    return andThen(runAndCommit(timerTurn(core, Snapshot.of(last.runtime), timer, drive)), (result) => {
      last = result;
      if (result.status === 'error') error ??= result.error;
      return undefined;
    });
  };
  return andThen(inOrder(due, fire, undefined), (): Result =>
    error === undefined ? last : { status: 'error', runtime: last.runtime, error },
  );
}
