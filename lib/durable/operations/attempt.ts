import type { Result } from '../../core/snapshot/runtime';
import type { WorkflowError } from '../../errors/workflow-error';
import type { Plan } from '../committer';
import { errorRecord } from '../records/log-entry';
import { NO_TROUBLE, storedTrouble, troubleOf } from '../records/trouble';
import { retryAtAfter, type RetryPolicy } from '../retry-policy';
import type { ExecutionRow, ExecutionState } from '../store';
import type { Item } from './next-item';

/** The errors that are an answer to an event. Any other may pass, and is tried again. */
const REFUSALS = ['unknown_event', 'not_allowed', 'guard_rejected', 'invalid_payload'];

/** One try at a queued event or a timer. */
export interface Attempt {
  readonly row: ExecutionRow;
  readonly item: Item;
  readonly entry: Plan['entry'];
  readonly policy: RetryPolicy;
  readonly now: number;
}

/** Whether the execution moves on from the item, or stays at it to try again. */
export function consequencesOf(attempt: Attempt, result: Result): ReturnType<Plan['consequences']> {
  const { row, item } = attempt;
  if (result.status === 'error') {
    const { error } = result;
    // A timer that fails is still in the runtime, so there is no moving on from it.
    const isAnswer = item.timer === undefined && (REFUSALS.includes(error.code) || 'reason' in error);
    if (!isAnswer) return { ...troubleAfter(attempt, error), handled: row.handled };
  }
  return { ...NO_TROUBLE, handled: row.handled + (item.message ? 1 : 0), settles: item.message?.idempotencyKey };
}

export function troubleAfter(
  { row, item, entry, policy, now }: Attempt,
  error: WorkflowError,
): Pick<ExecutionState, 'trouble' | 'retryAt'> {
  const attempts = (troubleOf(row)?.attempts ?? 0) + 1;
  const retryAt = retryAtAfter(attempts, policy, now);
  return storedTrouble({ event: entry.event, timer: item.timer, attempts, error: errorRecord(error), retryAt });
}
