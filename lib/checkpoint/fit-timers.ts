import type { Clock } from '../async/clock';
import type { TimerIr } from '../compiler/ir';
import { cronTimer, type Timer } from '../execution/timer';
import type { Configuration } from '../statechart/chart';

/**
 * A state's list of timers may have been edited. A saved timer is the one with the same delay, method or schedule,
 * wherever that now is; else the one in the same place, which has changed; else it is gone. A cron timer that is new
 * starts at once, since its state may never be entered again.
 */
export function fitTimers(
  saved: readonly Timer[],
  { chart, states }: Configuration,
  clock: Clock,
  isRunning: boolean,
): Timer[] {
  const fitted = new Map<Timer, Timer>();
  const isFree = (state: string, index: number): boolean =>
    ![...fitted.values()].some((other) => other.state === state && other.index === index);
  const claim = (timer: Timer, matches: (declared: TimerIr, index: number) => boolean): void => {
    if (fitted.has(timer)) return;
    const { timers } = chart.state(timer.state).ir;
    const index = timers.findIndex((declared, each) => matches(declared, each) && isFree(timer.state, each));
    const found = timers[index];
    if (found) fitted.set(timer, asDeclared(timer, found, index, clock));
  };
  for (const timer of saved) claim(timer, (declared, index) => isSame(timer, declared) && index === timer.index);
  for (const timer of saved) claim(timer, (declared) => isSame(timer, declared));
  for (const timer of saved) claim(timer, (_, index) => index === timer.index);

  const timers = saved.flatMap((timer) => fitted.get(timer) ?? []);
  for (const { name, ir } of isRunning ? states : []) {
    for (const [index, declared] of ir.timers.entries())
      if (declared.cron !== undefined && isFree(name, index))
        timers.push(cronTimer(name, index, declared, clock.now()));
  }
  return timers.sort((a, b) => a.deadline - b.deadline);
}

function isSame(timer: Timer, { delay, at, cron, timeZone }: TimerIr): boolean {
  if (timer.at !== at || timer.cron !== cron || timer.timeZone !== timeZone) return false;
  return at !== undefined || cron !== undefined || timer.delay === delay;
}

/** The deadline holds, unless the timer has another schedule now. */
function asDeclared(timer: Timer, declared: TimerIr, index: number, clock: Clock): Timer {
  const { state, delay, deadline } = timer;
  const { at, cron, timeZone } = declared;
  if (at !== undefined) return { state, index, delay, deadline, at };
  if (cron === undefined) return { state, index, delay: declared.delay, deadline };
  if (isSame(timer, declared)) return { state, index, delay, deadline, cron, timeZone };
  // If the old deadline has passed, the new schedule is owed its matches since then.
  return cronTimer(state, index, declared, Math.min(clock.now(), deadline - 1));
}
