import type { Checkpoint } from '../../checkpoint';
import { keptEventName } from '../../errors/error-text';
import { WorkflowError } from '../../errors/workflow-error';
import { withSameSnapshot } from '../commit';
import { CONFLICT, retryOnConflict } from '../conflict';
import type { Message, StoredEntry } from '../records/log-entry';
import { leavesOf, timerAtOf } from '../records/stored-snapshot';
import { isSameTimer, NO_TROUBLE, troubleOf, type Trouble } from '../records/trouble';
import { nameOf, unknownExecution } from '../refusals';
import type { ExecutionKey, ExecutionRow, ExecutionState, Store } from '../store';

/** Lets an execution that is stuck go on: with fresh attempts at what failed, or without it. Needs no definition. */
export function unpark(store: Store, key: ExecutionKey, action: 'retry' | 'discard', at: number): Promise<void> {
  return retryOnConflict(key, async () => {
    const loaded = await store.load(key, { head: true });
    if (loaded === undefined) throw unknownExecution(key);
    const { row, head } = loaded;
    const message = head === undefined ? undefined : (JSON.parse(head) as Message);
    const stuck = troubleOf(row) ?? (action === 'discard' ? awaitingVersion(row, message) : undefined);
    if (stuck === undefined) {
      throw new WorkflowError('not_allowed', `The execution ${nameOf(key)} has no failed event or timer to ${action}.`);
    }

    const dropsMessage = action === 'discard' && stuck.timer === undefined && message !== undefined;
    const dropped = action === 'retry' ? {} : dropsMessage ? { handled: row.handled + 1 } : withoutTimer(row);
    const states = leavesOf(row);
    // A discarded event's key gets this entry, so whoever repeats the key is told that the event failed.
    const outcome =
      action === 'retry' ? ({ status: 'ok' } as const) : ({ status: 'error', error: stuck.error } as const);
    const entry: StoredEntry = {
      at,
      source: 'operator',
      event: `${action}:${stuck.event}`,
      from: states,
      to: states,
      ...outcome,
    };
    const isCommitted = await store.commit({
      key,
      base: row,
      state: { ...withSameSnapshot(row, at), ...NO_TROUBLE, ...dropped },
      entry: JSON.stringify(entry),
      settles: dropsMessage ? message.idempotencyKey : undefined,
      endsTry: true,
    });
    return isCommitted ? undefined : CONFLICT;
  });
}

/** After a deploy has been rolled back, the worker that an event waits for never comes. */
function awaitingVersion(
  row: ExecutionRow,
  message: Message | undefined,
): Omit<Trouble, 'attempts' | 'retryAt'> | undefined {
  if (row.awaitedVersion === null || message?.version !== row.awaitedVersion) return undefined;
  const error = { code: 'unknown_event', message: `No worker of version ${message.version} took the event.` } as const;
  return { event: keptEventName(message.event), error };
}

function withoutTimer(row: ExecutionRow): Partial<ExecutionState> {
  const checkpoint = JSON.parse(row.checkpoint) as Checkpoint;
  const timers = checkpoint.timers.filter((timer) => !isSameTimer(timer, troubleOf(row)?.timer));
  const { timersSpent, unchanged } = row;
  return {
    checkpoint: JSON.stringify({ ...checkpoint, timers }),
    timerAt: timerAtOf(timers),
    timersSpent: timersSpent + 1,
    unchanged,
  };
}
