import { eventTurn } from '../../core/macrostep/run-turn';
import { timerTurn } from '../../core/macrostep/timer-turn';
import type { Turn } from '../../core/macrostep/turn';
import type { Snapshot } from '../../core/snapshot/snapshot';
import { WorkflowError } from '../../errors/workflow-error';
import type { Committer, Plan } from '../committer';
import { dueAt } from '../due-at';
import { errorRecord, type StoredEntry } from '../records/log-entry';
import { payloadFrom } from '../records/stored-payload';
import { leavesOf, runtimeFrom } from '../records/stored-runtime';
import { troubleOf } from '../records/trouble';
import type { RetryPolicy } from '../retry-policy';
import type { Committed, ExecutionState } from '../store';
import { OVERTAKEN, untilCommitted } from '../until-committed';
import { consequencesOf, troubleAfter, type Attempt } from './attempt';
import { asRestored, entryOf, nextItem, type Item } from './next-item';
import type { Finished, Target } from './target';

/** Whether something was handled, and when more will be due, if ever. */
interface Progress {
  readonly handled: boolean;
  readonly dueAt: number | null;
}

/** Handles the one queued event or timer that is next, if one is due. */
export function handleNext(committer: Committer, target: Target, policy: RetryPolicy): Promise<Finished<Progress>> {
  return untilCommitted<Finished<Progress>>(target.key, async () => {
    const loaded = await committer.store.load(target.key, { head: true });
    if (loaded === undefined) return { value: { handled: false, dueAt: null } };
    const now = committer.core.settings.clock.now();
    const item = nextItem(loaded.row, loaded.head, now);
    return item === undefined
      ? { value: { handled: false, dueAt: dueAt(loaded.row) } }
      : handle(committer, target, { row: loaded.row, item, entry: entryOf(item), policy, now });
  });
}

async function handle(
  committer: Committer,
  target: Target,
  attempt: Attempt,
): Promise<Finished<Progress> | typeof OVERTAKEN> {
  const { row, entry } = attempt;
  let next: number | null = null;
  const afterwards = (left: ExecutionState & Committed): void => {
    next = dueAt(left);
    const trouble = troubleOf(left);
    if (trouble?.retryAt !== null) return;
    const { event, attempts } = trouble;
    committer.core.observers.emit('parked', { ...target.key, event, attempts, at: attempt.now });
  };

  let turn: Turn | undefined;
  try {
    const runtime = runtimeFrom(committer.core, target.definition, target.key, row);
    const item = asRestored(attempt.item, runtime);
    turn = turnFor(committer, target, runtime, item);
    const consequences: Plan['consequences'] = (result) => consequencesOf({ ...attempt, item }, result);
    const plan = { key: target.key, base: row, entry, consequences, afterwards };
    if ((await committer.runAndCommit(turn, plan)) === OVERTAKEN) return OVERTAKEN;
  } catch (thrown) {
    if (!(thrown instanceof WorkflowError) || thrown.code === 'store_failed') throw thrown;
    const left = await failWithoutRuntime(committer, target, attempt, thrown);
    if (!left) return OVERTAKEN;
    turn = undefined;
    afterwards(left);
  }
  return { value: { handled: true, dueAt: next }, turn };
}

function turnFor(committer: Committer, target: Target, runtime: Snapshot, item: Item): Turn {
  const { core } = committer;
  if (item.timer === undefined) {
    const { event, idempotencyKey, key } = item.message;
    const drive = committer.driveFor(target.key, () =>
      idempotencyKey === undefined ? ['random', key] : ['key', idempotencyKey],
    );
    return eventTurn(core, runtime, event, payloadFrom(item.message, core.conversions), drive);
  }
  const { state, index, deadline } = item.timer;
  const drive = committer.driveFor(target.key, () => ['timer', state, index, deadline]);
  return timerTurn(core, runtime, item.timer, drive);
}

/** The checkpoint or the payload cannot be read by this release, which a worker of another may yet manage. */
async function failWithoutRuntime(
  committer: Committer,
  { key }: Target,
  attempt: Attempt,
  error: WorkflowError,
): Promise<(ExecutionState & Committed) | false> {
  const { row, now: at } = attempt;
  const states = leavesOf(row);
  const entry: StoredEntry = {
    at,
    ...attempt.entry,
    from: states,
    status: 'error',
    to: states,
    error: errorRecord(error),
  };
  const state = { ...row, ...troubleAfter(attempt, error), updatedAt: Math.floor(at) };
  committer.core.observers.emit('error', { ...key, event: entry.event, error, at });
  const committed = await committer.store.commit({ key, base: row, state, entry: JSON.stringify(entry) });
  return committed && { ...state, ...committed };
}
