import type { Clock } from '../../async/clock';
import { nextDeferred, type Snapshot } from '../../core';
import type { DeferredEvent } from '../../execution/deferred-event';
import { pauseAfter } from './timer-schedule';

/** Says which deferred event an actor offers next. One that has failed waits out a pause, and those behind it wait too. */
export class DeferredSchedule {
  private failing: DeferredEvent | undefined = undefined;
  private failures = 0;
  private cancelPause: (() => void) | undefined = undefined;

  constructor(
    private readonly clock: Clock,
    private readonly wake: () => void,
  ) {}

  next(snapshot: Snapshot): DeferredEvent | undefined {
    const due = nextDeferred(snapshot);
    if (due !== this.failing) this.reset();
    return this.cancelPause === undefined ? due : undefined;
  }

  retry(event: DeferredEvent): void {
    this.failing = event;
    this.cancelPause = this.clock.schedule(() => {
      this.cancelPause = undefined;
      this.wake();
    }, pauseAfter(++this.failures));
  }

  reset(): void {
    this.cancelPause?.();
    this.failing = this.cancelPause = undefined;
    this.failures = 0;
  }
}
