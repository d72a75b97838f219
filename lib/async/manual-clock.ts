import { requireDuration } from '../errors/check-arguments';
import { WorkflowError } from '../errors/workflow-error';
import { describeValue } from '../values/describe-value';
import type { Duration } from '../values/duration';
import type { Clock } from './clock';
import { nextTurn } from './real-time';

interface ScheduledCall {
  readonly at: number;
  readonly callback: () => void;
}

const MOST_AT_ONE_INSTANT = 10_000;

/**
 * A clock for tests, which moves only when it is told to.
 *
 * @example
 * const clock = new ManualClock();
 * const actor = await new Engine({ clock }).spawn(Order, options);
 * await clock.advance('30m');
 */
export class ManualClock implements Clock {
  private time: number;
  private targetTime: number;
  private readonly calls = new Set<ScheduledCall>();

  constructor(start: number | Date = 0) {
    this.time = this.targetTime = Number(start);
    if (Number.isFinite(this.time)) return;
    throw new WorkflowError(
      'invalid_argument',
      `A clock's start must be a Date or milliseconds since 1970, got ${describeValue(start)}.`,
    );
  }

  /** How many calls are scheduled. */
  get pending(): number {
    return this.calls.size;
  }

  /** @internal The time of the first call that is scheduled, or else `Infinity`. */
  get nextCallAt(): number {
    return [...this.calls].reduce((first, { at }) => Math.min(first, at), Infinity);
  }

  now(): number {
    return this.time;
  }

  schedule(callback: () => void, delay: number): () => void {
    const call = { at: this.time + Math.max(0, delay), callback };
    this.calls.add(call);
    return () => void this.calls.delete(call);
  }

  /**
   * Moves on, stopping at each scheduled call on the way. After each it lets promises settle, so that a timer which
   * that call starts is met too. It cannot wait for a handler's real I/O: use `actor.waitFor` for that.
   */
  async advance(duration: Duration): Promise<void> {
    this.targetTime += requireDuration('The time to advance', duration);
    for (let next = this.nextDue(), atThisInstant = 0; next !== undefined; next = this.nextDue()) {
      atThisInstant = next.at === this.time ? atThisInstant + 1 : 0;
      if (atThisInstant > MOST_AT_ONE_INSTANT + this.calls.size) {
        throw new WorkflowError(
          'limit_exceeded',
          'Timers with no delay keep starting each other, so time cannot move on.',
        );
      }
      this.calls.delete(next);
      this.time = next.at;
      next.callback();
      await nextTurn();
    }
    this.time = this.targetTime;
  }

  private nextDue(): ScheduledCall | undefined {
    let next: ScheduledCall | undefined;
    for (const each of this.calls) if (each.at <= this.targetTime && each.at < (next?.at ?? Infinity)) next = each;
    return next;
  }
}
