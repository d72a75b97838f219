import { andThen, inOrder, type Pending } from '../../async/maybe-promise';
import type { TimerIr } from '../../compiler/ir';
import { cronTimer, earliestFirst, type Timer } from '../../execution/timer';
import { handlerFailed } from '../../handler/handler';
import type { MicrostepPlan } from '../../statechart/chart';
import { isDate } from '../../values/built-in';
import { describeValue } from '../../values/describe-value';
import { callForValue } from './call-handler';
import type { Draft } from './draft';

/** The deadline of an `at` timer until the end of the macrostep, when its method is asked. */
const NOT_ASKED = Number.MAX_VALUE;

/** Stops the timers of the states that a plan leaves, and starts those of the states that it enters. */
export function resetTimers(
  { stopsTimersOf, startsTimersOf }: Pick<MicrostepPlan, 'stopsTimersOf' | 'startsTimersOf'>,
  draft: Draft,
): void {
  const running = draft.details.timers.filter(({ state }) => !stopsTimersOf.includes(state));
  const started = startsTimersOf.flatMap(({ name, ir }) =>
    ir.timers.map((timer, index) => startTimer(name, index, timer, draft.now)),
  );
  draft.update({ timers: earliestFirst([...running, ...started]) });
}

function startTimer(state: string, index: number, timer: TimerIr, now: number): Timer {
  const { delay, at, cron } = timer;
  if (cron !== undefined) return cronTimer(state, index, timer, now);
  if (at !== undefined) return { state, index, delay, deadline: NOT_ASKED, at };
  return Object.freeze({ state, index, delay, deadline: now + delay });
}

/** Gives each new `at` timer its deadline. */
export function askDeadlines(draft: Draft): Pending {
  const unasked = draft.details.timers.filter(({ at, deadline }) => at !== undefined && deadline === NOT_ASKED);
  return inOrder(unasked, askDeadline, draft);
}

function askDeadline(timer: Timer, draft: Draft): Pending {
  const name = timer.at as string;
  const call = { name, slot: draft.configuration.chart.slotOf(name), from: timer.state, to: null };
  return andThen(callForValue(call, "timer's method", draft), (time) => {
    const timers = draft.details.timers.filter((each) => each !== timer);
    if (time !== undefined) {
      // A time in the past counts as now, or the timer would go ahead of events that were queued before it was set.
      const deadline = Math.max(draft.now, millisecondsOfTime(time, name));
      timers.push(Object.freeze({ ...timer, delay: deadline - draft.now, deadline }));
    }
    draft.update({ timers: earliestFirst(timers) });
  }) as Pending;
}

function millisecondsOfTime(time: unknown, method: string): number {
  const milliseconds = isDate(time) || typeof time === 'number' ? new Date(time).getTime() : NaN;
  if (!Number.isNaN(milliseconds)) return milliseconds;
  const given = isDate(time) ? 'an invalid Date' : describeValue(time);
  const message = `expected a Date, milliseconds since 1970, or undefined for never, got ${given}.`;
  throw handlerFailed("timer's method", method, new Error(message));
}
