import type { CountedStatus } from '../overview-queries';

/** Whether an execution is parked at an event or a timer. */
export const PARKED = 'trouble IS NOT NULL AND retry_at IS NULL';

/** What counts and searches say differently in each database. `scope` is a condition on `tenant_id` and `workflow`. */
export interface OverviewDialect {
  /** Whether a column's text is in a parameter's JSON list. */
  isAmong(column: string, parameter: string): string;
  /** The function that gives the place of a text in another, from 1, or else 0. */
  readonly position: string;
  /** Whether `states` has the name that a parameter holds as JSON. */
  hasState(parameter: string): string;
  /** Whether the execution `e` has this status. */
  hasStatus(status: CountedStatus, scope: string): string;
  /** Rows of `workflow`, `states` and its `size`. Their columns `parked` and `finished` are summed, also where `states` is NULL. */
  counts(scope: string): string;
}
