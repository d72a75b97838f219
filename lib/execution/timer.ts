import { CRON } from '../definition/cron-feature';

/** A timer that is running. */
export interface Timer {
  readonly state: string;
  /** Which of the state's timers this is, from 0. */
  readonly index: number;
  /** In milliseconds. With `at` or `cron`, it is how far off the deadline was when it was set. */
  readonly delay: number;
  /** When it is due, in milliseconds since 1970. */
  readonly deadline: number;
  /** The method that gave the deadline, if one did. */
  readonly at?: string;
  /** The schedule, if it has one. `deadline` is then the next match. */
  readonly cron?: string;
  readonly timeZone?: string;
}

type Schedule = Pick<Timer, 'cron' | 'timeZone'>;

/** A cron timer that is set for its first match after `now`. */
export function cronTimer(state: string, index: number, { cron = '', timeZone = 'UTC' }: Schedule, now: number): Timer {
  const deadline = CRON.get().nextMatch(cron, timeZone, now);
  return Object.freeze({ state, index, delay: deadline - now, deadline, cron, timeZone });
}

/** The timers once one of them has been fired or given up. A cron timer goes on, and leaves out the matches up to `now`. */
export function timersAfter(spent: Timer, timers: readonly Timer[], now: number): readonly Timer[] {
  const others = timers.filter((each) => each !== spent);
  if (spent.cron === undefined) return Object.freeze(others);
  return earliestFirst([...others, cronTimer(spent.state, spent.index, spent, Math.max(now, spent.deadline))]);
}

export function earliestFirst(timers: Timer[]): readonly Timer[] {
  return Object.freeze(timers.sort((a, b) => a.deadline - b.deadline));
}
