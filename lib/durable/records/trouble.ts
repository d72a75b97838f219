import type { Timer } from '../../execution/timer';
import type { ExecutionState } from '../store';
import type { LogEntry } from './log-entry';

/**
 * The queued event, deferred event or timer that an execution is stuck at, so that those behind it wait. Failing that, an invocation that
 * is parked, which holds nothing back.
 */
export interface Trouble {
  readonly event: string;
  /** Absent for an event. */
  readonly timer?: Timer;
  /** For a deferred event: its `step.key`. */
  readonly deferred?: string;
  /** For an invocation: its id, and the component that it is stuck at. */
  readonly invocation?: string;
  readonly component?: string;
  readonly attempts: number;
  readonly error: NonNullable<LogEntry['error']>;
  /** When it is tried again. `null`: it is parked, until an operator retries or discards it. */
  readonly retryAt: number | null;
}

export const NO_TROUBLE = { trouble: null, retryAt: null } as const;

export function troubleOf({ trouble, retryAt }: Pick<ExecutionState, 'trouble' | 'retryAt'>): Trouble | undefined {
  return trouble === null ? undefined : { ...(JSON.parse(trouble) as Trouble), retryAt };
}

export function storedTrouble({ retryAt, ...rest }: Trouble): Pick<ExecutionState, 'trouble' | 'retryAt'> {
  return { trouble: JSON.stringify(rest), retryAt };
}

export function isSameTimer(a: Timer, b: Timer | undefined): boolean {
  return a.deadline === b?.deadline && a.state === b.state && a.index === b.index;
}
