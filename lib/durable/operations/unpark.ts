import type { Checkpoint } from '../../checkpoint';
import { WorkflowError } from '../../errors/workflow-error';
import { CONFLICT, retryOnConflict } from '../conflict';
import type { Message, StoredEntry } from '../records/log-entry';
import { leavesOf, timerAtOf } from '../records/stored-snapshot';
import { isSameTimer, NO_TROUBLE, troubleOf } from '../records/trouble';
import { nameOf, unknownExecution } from '../refusals';
import type { ExecutionKey, ExecutionRow, ExecutionState, Store } from '../store';

/** Lets an execution in trouble go on: with fresh attempts at what failed, or without it. Needs no definition. */
export function unpark(store: Store, key: ExecutionKey, action: 'retry' | 'discard', at: number): Promise<void> {
  return retryOnConflict(key, async () => {
    const loaded = await store.load(key, { head: true });
    if (loaded === undefined) throw unknownExecution(key);
    const { row, head } = loaded;
    const trouble = troubleOf(row);
    if (trouble === undefined) {
      throw new WorkflowError('not_allowed', `The execution ${nameOf(key)} has no failed event or timer to ${action}.`);
    }

    const dropsMessage = action === 'discard' && trouble.timer === undefined && head !== undefined;
    const dropped = action === 'retry' ? {} : dropsMessage ? { handled: row.handled + 1 } : withoutTimer(row);
    const states = leavesOf(row);
    // A discarded event's key gets this entry, so whoever repeats the key is told that the event failed.
    const outcome =
      action === 'retry' ? ({ status: 'ok' } as const) : ({ status: 'error', error: trouble.error } as const);
    const entry: StoredEntry = {
      at,
      source: 'operator',
      event: `${action}:${trouble.event}`,
      from: states,
      to: states,
      ...outcome,
    };
    const isCommitted = await store.commit({
      key,
      base: row,
      state: { ...row, ...NO_TROUBLE, ...dropped, updatedAt: Math.floor(at) },
      entry: JSON.stringify(entry),
      settles: dropsMessage ? (JSON.parse(head) as Message).idempotencyKey : undefined,
    });
    return isCommitted ? undefined : CONFLICT;
  });
}

function withoutTimer(row: ExecutionRow): Pick<ExecutionState, 'checkpoint' | 'timerAt'> {
  const checkpoint = JSON.parse(row.checkpoint) as Checkpoint;
  const timers = checkpoint.timers.filter((timer) => !isSameTimer(timer, troubleOf(row)?.timer));
  return { checkpoint: JSON.stringify({ ...checkpoint, timers }), timerAt: timerAtOf(timers) };
}
