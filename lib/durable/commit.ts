import type { AbortScope } from '../async/abort-scope';
import { nextDeferred, Snapshot, type Macrostep, type Result, type Runtime } from '../core';
import { WorkflowError } from '../errors/workflow-error';
import { CONFLICT } from './conflict';
import { cancelDropped, commandsOf, reportToParent, tellLocalWorkers } from './invocation/commands';
import { outcomeOf, type StoredEntry } from './records/log-entry';
import { storeSnapshot, timerAtOf } from './records/stored-snapshot';
import { isSameTimer, NO_TROUBLE, troubleOf } from './records/trouble';
import { alongsideOf } from './requests';
import type { RunnerContext } from './runner-context';
import type { Change, Committed, ExecutionRow, ExecutionState } from './store';

/** What the log says of an event, whatever comes of it. */
export type EventRecord = Omit<StoredEntry, 'at' | 'from' | 'to' | 'status'>;

/** A macrostep that has run, and what it means for the execution's queue and idempotency keys. */
export interface EventCommit extends Pick<
  Change,
  'key' | 'base' | 'claim' | 'lease' | 'settles' | 'endsTry' | 'commands'
> {
  readonly macrostep: Macrostep;
  readonly result: Result;
  readonly call: AbortScope;
  readonly record: EventRecord;
  readonly queue: QueueState;
  /** Whether the caller goes on to offer the deferred events that are due. */
  readonly offersDeferred?: boolean;
}

/** How long workers leave deferred events to the process that has made them due, so that two do not run each of them. */
const OFFER_GRACE = 5000;

/** Where an execution stands with its queued events and timers. */
export type QueueState = Pick<ExecutionState, 'trouble' | 'retryAt' | 'handled' | 'timersSpent'>;

/** An execution's row as a commit left it. */
export type CommittedRow = ExecutionState & Committed;

/**
 * Stores the next snapshot, the log entry, the commands and the handlers' writes in one transaction. It gives an error if the event
 * itself is at fault, as when its context cannot be saved or a write fails. A failure of the store is thrown. `start` is
 * the execution's start, if that is to be committed with the event.
 */
export async function commitEvent(
  runner: RunnerContext,
  commit: EventCommit,
  start?: Change,
): Promise<CommittedRow | typeof CONFLICT | WorkflowError> {
  try {
    const change = await changeOf(runner, commit);
    const committed = await runner.store.commit(start === undefined ? change : afterStart(start, change));
    if (!committed) return CONFLICT;
    const { base, state, commands = [] } = change;
    tellLocalWorkers(runner, commands);
    if (base !== undefined && start === undefined) runner.changes.committed(commit.key, base, state);
    return Object.assign(committed, state);
  } catch (thrown) {
    // An event that has failed already has no other result to fall back on.
    if (commit.result.status === 'error' || !isEventsFault(thrown)) throw thrown;
    return thrown;
  }
}

/**
 * The start's dispatches wait for the event's row, since one that is refused would take the revision which the event names.
 * They still come before the event's own.
 */
function afterStart(start: Change, event: Change): Change {
  const dispatches = [...(start.dispatches ?? []), ...(event.dispatches ?? [])];
  return { ...start, dispatches: [{ type: 'event', change: { ...event, dispatches } }] };
}

/** What to commit for an event. `depth` is that of `Origin`. */
export async function changeOf(runner: RunnerContext, commit: EventCommit, depth = 0): Promise<Change> {
  const { key, base, macrostep, result, call, record, queue, offersDeferred, commands: given = [] } = commit;
  const after = Snapshot.of(result.runtime);
  const now = runner.core.settings.clock.now();
  const offerAt = now + (offersDeferred && queue.trouble === null ? OFFER_GRACE : 0);
  const { checkpoint, trails, states, done, timerAt } = storeSnapshot(runner.checkpoints, after, offerAt);
  const commands = [
    ...given,
    ...cancelDropped(base, macrostep.before),
    ...commandsOf(runner, macrostep, after, checkpoint),
  ];
  if (done && !base?.done) commands.push(...reportToParent(runner, after));
  const { trouble, retryAt, handled, timersSpent } = queue;
  const { now: at, before } = macrostep;
  const unchanged = (base?.unchanged ?? 0) + (changesNothing(result, before) ? 1 : 0);
  const state: ExecutionState = {
    checkpoint,
    trails,
    states,
    done,
    timerAt,
    trouble,
    retryAt,
    handled,
    timersSpent,
    unchanged,
    awaitedVersion: null,
    updatedAt: Math.floor(at),
  };
  // Here and below no object is spread, which V8 does slowly when more fields follow.
  const entry: StoredEntry = Object.assign(
    { at, duration: now - at },
    record,
    { from: before.activeStates },
    outcomeOf(result),
  );
  const { write, dispatches } = await alongsideOf(runner, macrostep, { key, call, states: after.activeStates, depth });
  const { claim, lease, settles, endsTry } = commit;
  return {
    key,
    base,
    state,
    entry: JSON.stringify(entry),
    commands,
    claim,
    lease,
    settles,
    endsTry,
    write,
    dispatches,
    call,
  };
}

export function isEventsFault(thrown: unknown): thrown is WorkflowError {
  return thrown instanceof WorkflowError && thrown.code !== 'store_failed' && thrown.code !== 'runner_closed';
}

/** The row after a commit that only writes to the log, and perhaps moves the queue on. */
export function withSameSnapshot(row: ExecutionRow, at: number): ExecutionState {
  return { ...row, unchanged: row.unchanged + 1, awaitedVersion: null, updatedAt: Math.floor(at) };
}

/** A failed event changes nothing, but for the valid input that a wizard keeps, and a deferred event that is refused. */
function changesNothing({ status, runtime }: Result, before: Snapshot): boolean {
  if (status !== 'error' || runtime.deferred.length !== before.details.deferred.length) return false;
  const fields = Object.entries(runtime.context);
  return (
    fields.length === Object.keys(before.context).length &&
    fields.every(([name, value]) => Object.is(before.context[name], value))
  );
}

/** For an event that does not come from the queue. It leaves that alone, but may leave the state of a failing timer or deferred event. */
export function besideQueue(row: ExecutionRow, runtime: Runtime): Pick<EventCommit, 'queue' | 'endsTry'> {
  const { timers } = runtime;
  const { timer: failing, deferred } = troubleOf(row) ?? {};
  const isGone =
    deferred === undefined
      ? failing !== undefined && !timers.some((timer) => isSameTimer(timer, failing))
      : nextDeferred(Snapshot.of(runtime))?.key !== deferred;
  return {
    queue: isGone ? { ...NO_TROUBLE, handled: row.handled, timersSpent: row.timersSpent + 1 } : row,
    // A worker that was trying the timer of a state that is now left has nothing to commit.
    endsTry: row.queued === row.handled && row.timerAt !== null && row.timerAt !== timerAtOf(timers),
  };
}
