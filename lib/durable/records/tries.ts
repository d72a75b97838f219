import { WorkflowError } from '../../errors/workflow-error';
import type { RetryPolicy } from '../retry-policy';
import type { ExecutionRow, Loaded } from '../store';
import type { DueItem } from './due-item';
import { troubleOf } from './trouble';

/**
 * A worker notes each try at a queued event or a timer before it begins, and the commit of its result removes the note.
 * So a note that another process left means that the try was interrupted, most likely by the end of that process.
 */
export function interruptionsOf(item: DueItem, { lastTry, row }: Loaded, owner: string): number {
  if (lastTry?.item !== nameOfItem(item, row)) return 0;
  return lastTry.interruptions + (lastTry.owner === owner ? 0 : 1);
}

/**
 * The first interruption may be any other event's doing. After it an event runs apart from all others that were
 * interrupted, so only a further one is held against it.
 */
export function hasUsedUpAttempts(interruptions: number, row: ExecutionRow, policy: RetryPolicy): boolean {
  return interruptions > 1 && interruptions + (troubleOf(row)?.attempts ?? 0) >= policy.attempts;
}

export function processEnded(times: number, doing: string): WorkflowError {
  return new WorkflowError('action_failed', `The process ended ${times} times while it ${doing}.`);
}

/** Tells an item from the others of its execution. */
export function nameOfItem({ timer, deferred }: DueItem, row: ExecutionRow): string {
  if (deferred !== undefined) return `deferred ${deferred.key}`;
  return timer === undefined ? `event ${row.handled + 1}` : `timer ${row.timersSpent} ${timer.deadline}`;
}
