import { WorkflowError } from '../../errors/workflow-error';
import type { MicrostepPlan } from '../../statechart/chart';
import type { Trigger } from '../../statechart/trigger';

/** An event that a handler raised, or the notice that a state's children have finished. */
export type InternalEvent = { readonly event: string; readonly payload: unknown } | { readonly trigger: Trigger };

/** How many of the last microsteps before the limit are looked at, to name the cycle. */
const WATCHED_MICROSTEPS = 32;

/** The events that a macrostep has yet to handle, and a count of its microsteps, which stops a cycle. */
export class InternalQueue {
  readonly events: InternalEvent[] = [];
  /** How many microsteps have ended. */
  microsteps = 0;
  /** Undoes what a raised event's route and action did, should its guards then refuse it. */
  undo: (() => void) | undefined = undefined;

  private taken = 0;
  private counted = 0;
  private readonly cycle = new Set<string>();

  take(): InternalEvent | undefined {
    return this.taken < this.events.length ? this.events[this.taken++] : undefined;
  }

  /** Counts a microstep that has ended, and throws once there have been more than `limit`. */
  count(limit: number, cause: string, plan: MicrostepPlan | undefined): void {
    if (++this.counted <= limit - WATCHED_MICROSTEPS) return;
    const taken = plan?.transitions.map(({ from, to }) => `${String(from)} → ${String(to)}`).join(' and ') ?? 'no move';
    this.cycle.add(`${taken} (${cause})`);
    if (this.counted <= limit) return;
    const message = `More than ${limit} raised or eventless transitions (transitionLimit). The loop is: ${[...this.cycle].join(', ')}.`;
    throw new WorkflowError('limit_exceeded', message);
  }
}
