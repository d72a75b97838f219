import { hasWrites, Snapshot, type Macrostep, type Result } from '../core';
import { WorkflowError } from '../errors/workflow-error';
import { CONFLICT } from './conflict';
import { outcomeOf, type StoredEntry } from './records/log-entry';
import { storeSnapshot } from './records/stored-snapshot';
import type { RunnerContext } from './runner-context';
import type { Change, Committed, ExecutionState } from './store';

/** What the log says of an event, whatever comes of it. */
export type EventRecord = Omit<StoredEntry, 'at' | 'from' | 'to' | 'status'>;

/** A macrostep that has run, and what it means for the execution's queue and idempotency keys. */
export interface EventCommit extends Pick<Change, 'key' | 'base' | 'claim' | 'settles'> {
  readonly macrostep: Macrostep;
  readonly result: Result;
  readonly record: EventRecord;
  readonly queue: QueueState;
}

/** Where an execution stands with its queued events and timers. */
export type QueueState = Pick<ExecutionState, 'trouble' | 'retryAt' | 'handled'>;

/** An execution's row as a commit left it. */
export type CommittedRow = ExecutionState & Committed;

/**
 * Stores the next snapshot, the log entry and the handlers' writes in one transaction. It gives an error if the event
 * itself is at fault, as when its context cannot be saved or a write fails. A failure of the store is thrown.
 */
export async function commitEvent(
  { calls, checkpoints, store }: RunnerContext,
  { key, base, macrostep, result, record, queue, claim, settles }: EventCommit,
): Promise<CommittedRow | typeof CONFLICT | WorkflowError> {
  try {
    const { checkpoint, trails, states, done, timerAt } = storeSnapshot(checkpoints, Snapshot.of(result.runtime));
    const { trouble, retryAt, handled } = queue;
    const { now: at, before } = macrostep;
    const state = { checkpoint, trails, states, done, timerAt, trouble, retryAt, handled, updatedAt: Math.floor(at) };
    const entry: StoredEntry = { at, ...record, from: before.activeStates, ...outcomeOf(result) };
    const write: Change['write'] = hasWrites(macrostep) ? (tx) => calls.runWrites(macrostep, key, tx) : undefined;
    const committed = await store.commit({ key, base, state, entry: JSON.stringify(entry), claim, settles, write });
    return committed ? { ...state, ...committed } : CONFLICT;
  } catch (thrown) {
    // An event that has failed already has no other result to fall back on.
    if (result.status === 'error' || !isEventsFault(thrown)) throw thrown;
    return thrown;
  }
}

export function isEventsFault(thrown: unknown): thrown is WorkflowError {
  return thrown instanceof WorkflowError && thrown.code !== 'store_failed';
}
