import type { AbortScope } from '../../async/abort-scope';
import { eventMacrostep, timerMacrostep, type Macrostep, type Result, type Snapshot } from '../../core';
import { WorkflowError } from '../../errors/workflow-error';
import {
  commitEvent,
  isEventsFault,
  type CommittedRow,
  type EventCommit,
  type EventRecord,
  type QueueState,
} from '../commit';
import { CONFLICT, retryOnConflict } from '../conflict';
import { asRestored, dueAt, dueItemOf, recordOf, type DueItem } from '../records/due-item';
import { errorRecord, type StoredEntry } from '../records/log-entry';
import { leavesOf, restoreSnapshot } from '../records/stored-snapshot';
import { NO_TROUBLE, storedTrouble, troubleOf } from '../records/trouble';
import { retryAtAfter, type RetryPolicy } from '../retry-policy';
import { durableMode } from '../run-mode';
import type { RunnerContext, Target } from '../runner-context';
import type { ExecutionKey, ExecutionRow } from '../store';

/** Whether something was handled, and when more will be due, if ever. */
export interface Progress {
  readonly handled: boolean;
  readonly dueAt: number | null;
  readonly macrostep?: Macrostep;
}

/** One try at a queued event or a timer. */
interface Attempt {
  readonly row: ExecutionRow;
  readonly item: DueItem;
  readonly record: EventRecord;
  readonly policy: RetryPolicy;
  readonly now: number;
}

interface Tried {
  readonly committed: CommittedRow | typeof CONFLICT;
  readonly macrostep?: Macrostep;
}

/** The errors that are an answer to an event. Any other may pass, and is tried again. */
const REFUSALS = ['unknown_event', 'not_allowed', 'guard_rejected', 'invalid_payload'];

/** Handles the one queued event or timer that is next, if one is due. */
export async function handleNext(
  runner: RunnerContext,
  target: Target,
  policy: RetryPolicy,
  call: AbortScope,
): Promise<Progress> {
  const { key } = target;
  const progress = await runner.locks.run(key, call, () => retryOnConflict(key, () => tryNext(runner, target, policy)));
  await runner.calls.announce(progress.macrostep, key);
  return progress;
}

async function tryNext(
  runner: RunnerContext,
  target: Target,
  policy: RetryPolicy,
): Promise<Progress | typeof CONFLICT> {
  const loaded = await runner.store.load(target.key, { head: true });
  if (loaded === undefined) return { handled: false, dueAt: null };
  const now = runner.core.settings.clock.now();
  const item = dueItemOf(loaded, now);
  if (item === undefined) return { handled: false, dueAt: dueAt(loaded.row) };

  const attempt = { row: loaded.row, item, record: recordOf(item), policy, now };
  const { committed, macrostep } = await runAndCommit(runner, target, attempt).catch(
    async (thrown: unknown): Promise<Tried> => {
      if (!isEventsFault(thrown)) throw thrown;
      return { committed: await commitWithoutSnapshot(runner, target.key, attempt, thrown) };
    },
  );
  if (committed === CONFLICT) return CONFLICT;

  const trouble = troubleOf(committed);
  if (trouble?.retryAt === null) {
    runner.core.observers.emit('parked', { ...target.key, event: trouble.event, attempts: trouble.attempts, at: now });
  }
  return { handled: true, dueAt: dueAt(committed), macrostep };
}

async function runAndCommit(runner: RunnerContext, target: Target, attempt: Attempt): Promise<Tried> {
  const { key } = target;
  const { row, record } = attempt;
  const snapshot = restoreSnapshot(runner.checkpoints, target, row);
  const item = asRestored(attempt.item, snapshot);
  const macrostep = macrostepFor(runner, key, snapshot, item);

  const commit = (result: Result): ReturnType<typeof commitEvent> =>
    commitEvent(runner, { key, base: row, macrostep, result, record, ...moveOnOrStay({ ...attempt, item }, result) });
  let committed = await commit(await runner.calls.runHandlers(macrostep, key));
  if (committed instanceof WorkflowError) committed = await commit(macrostep.fail(committed));
  return { committed: committed as CommittedRow | typeof CONFLICT, macrostep };
}

function macrostepFor(
  { core, checkpoints }: RunnerContext,
  key: ExecutionKey,
  snapshot: Snapshot,
  item: DueItem,
): Macrostep {
  if (item.timer !== undefined) {
    const { state, index, deadline } = item.timer;
    return timerMacrostep(
      core,
      snapshot,
      item.timer,
      durableMode(key, () => ['timer', state, index, deadline]),
    );
  }
  const { message } = item;
  const { idempotencyKey } = message;
  const mode = durableMode(key, () =>
    idempotencyKey === undefined ? ['random', message.key] : ['key', idempotencyKey],
  );
  return eventMacrostep(core, snapshot, message.event, checkpoints.restorePayload(message), mode);
}

/** Whether the execution moves on from the item, or stays at it to try again. */
function moveOnOrStay(attempt: Attempt, result: Result): Pick<EventCommit, 'queue' | 'settles'> {
  const { row, item } = attempt;
  if (result.status === 'error') {
    const { error } = result;
    // A timer that fails is still in the snapshot, so there is no moving on from it.
    const isAnswer = item.timer === undefined && (REFUSALS.includes(error.code) || 'reason' in error);
    if (!isAnswer) return { queue: queueAfterFailure(attempt, error) };
  }
  const handled = row.handled + (item.message ? 1 : 0);
  return { queue: { ...NO_TROUBLE, handled }, settles: item.message?.idempotencyKey };
}

function queueAfterFailure({ row, item, record, policy, now }: Attempt, error: WorkflowError): QueueState {
  const attempts = (troubleOf(row)?.attempts ?? 0) + 1;
  const retryAt = retryAtAfter(attempts, policy, now);
  const trouble = { event: record.event, timer: item.timer, attempts, error: errorRecord(error), retryAt };
  return { ...storedTrouble(trouble), handled: row.handled };
}

/** This release cannot read the checkpoint or the payload. That counts as a failed try, since another release may. */
async function commitWithoutSnapshot(
  { core, store }: RunnerContext,
  key: ExecutionKey,
  attempt: Attempt,
  error: WorkflowError,
): Promise<CommittedRow | typeof CONFLICT> {
  const { row, record, now: at } = attempt;
  const states = leavesOf(row);
  const entry: StoredEntry = { at, ...record, from: states, status: 'error', to: states, error: errorRecord(error) };
  const state = { ...row, ...queueAfterFailure(attempt, error), updatedAt: Math.floor(at) };
  core.observers.emit('error', { ...key, event: record.event, error, at });
  const committed = await store.commit({ key, base: row, state, entry: JSON.stringify(entry) });
  return committed ? { ...state, ...committed } : CONFLICT;
}
