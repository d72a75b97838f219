import { backoffAfter } from '../../async/backoff';
import type { Clock } from '../../async/clock';
import type { Timer } from '../../execution/timer';

const [FIRST_RETRY, LONGEST_RETRY] = [1000, 3_600_000];

/** An actor cannot park what fails by itself, so it tries for as long as it lives, with pauses that double. */
export function pauseAfter(failures: number): number {
  return backoffAfter(failures, FIRST_RETRY, LONGEST_RETRY);
}

/** Keeps one call on the clock for each timer of an actor's runtime. A timer is known by its object. */
export class TimerSchedule {
  private readonly armed = new Map<Timer, { readonly cancel: () => void; readonly failures: number }>();

  constructor(
    private readonly clock: Clock,
    private readonly fire: (timer: Timer) => void,
  ) {}

  follow(timers: readonly Timer[]): void {
    for (const [timer, { cancel }] of this.armed) {
      if (timers.includes(timer)) continue;
      cancel();
      this.armed.delete(timer);
    }
    const now = this.clock.now();
    for (const timer of timers) if (!this.armed.has(timer)) this.arm(timer, timer.deadline - now, 0);
  }

  /** A timer whose event failed is still in the runtime, and is tried again after a pause that doubles. */
  retry(timer: Timer): void {
    const { cancel, failures = 0 } = this.armed.get(timer) ?? {};
    cancel?.();
    this.arm(timer, pauseAfter(failures + 1), failures + 1);
  }

  private arm(timer: Timer, delay: number, failures: number): void {
    const wake = (): void => {
      // `setTimeout` does not go by the calendar. Fired early, a cron timer that enters its state again would fire twice.
      const left = (timer.at ?? timer.cron) === undefined ? 0 : timer.deadline - this.clock.now();
      if (left > 0) this.arm(timer, left, failures);
      else this.fire(timer);
    };
    this.armed.set(timer, { cancel: this.clock.schedule(wake, Math.max(0, delay)), failures });
  }
}
