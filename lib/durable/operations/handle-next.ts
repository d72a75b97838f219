import type { AbortScope } from '../../async/abort-scope';
import { deferredMacrostep, eventMacrostep, Snapshot, timerMacrostep, type Macrostep, type Result } from '../../core';
import { WorkflowError } from '../../errors/workflow-error';
import { quote } from '../../values/describe-value';
import { commitEvent, isEventsFault, withSameSnapshot, type CommittedRow, type QueueState } from '../commit';
import { CONFLICT, retryOnConflict } from '../conflict';
import { EventRun } from '../event-run';
import {
  asRestored,
  dueAt,
  dueItemOf,
  eventOf,
  isAnswerTo,
  recordOf,
  versionNeededFor,
  type DueItem,
} from '../records/due-item';
import { errorRecord, type StoredEntry } from '../records/log-entry';
import { leavesOf, restoreSnapshot } from '../records/stored-snapshot';
import { hasUsedUpAttempts, interruptionsOf, nameOfItem, processEnded } from '../records/tries';
import { NO_TROUBLE, storedTrouble, troubleOf } from '../records/trouble';
import { retryAtAfter } from '../retry-policy';
import { durableMode, messageIdentity, timerIdentity } from '../run-mode';
import type { RunnerContext, Target } from '../runner-context';
import type { ExecutionRow, Loaded } from '../store';

/** Whether something was handled, and when more will be due, if ever. */
export interface Progress {
  readonly handled: boolean;
  readonly dueAt: number | null;
  readonly macrostep?: Macrostep;
  readonly result?: Result;
}

/** One try at a queued event or a timer. */
interface Attempt {
  readonly row: ExecutionRow;
  readonly item: DueItem;
  /** How many earlier tries at the item ended with their process. */
  readonly interruptions: number;
}

interface Tried {
  readonly committed: CommittedRow | typeof CONFLICT;
  readonly macrostep?: Macrostep;
  readonly result?: Result;
}

/** Handles the one deferred event, queued event or timer that is next, if one is due. */
export async function handleNext(runner: RunnerContext, target: Target, call: AbortScope): Promise<Progress> {
  const { key } = target;
  const next = new NextItem(runner, target, call);
  const progress = await runner.locks.run(key, call, () => next.handle());
  await runner.calls.announce(progress.macrostep, key, call);
  return progress;
}

/** Offers the next deferred event, if one is due. The caller holds the execution's lock, and announces the macrostep. */
export function offerNext(runner: RunnerContext, target: Target, call: AbortScope): Promise<Progress> {
  return new NextItem(runner, target, call, true).handle();
}

class NextItem {
  private readonly run: EventRun;
  /** The try that has been noted in the store, once there is one. */
  private noted: Attempt | undefined = undefined;
  private hasSucceeded = false;

  constructor(
    private readonly runner: RunnerContext,
    private readonly target: Target,
    private readonly call: AbortScope,
    private readonly onlyDeferred = false,
  ) {
    this.run = new EventRun(runner.calls, target.key, call);
  }

  async handle(): Promise<Progress> {
    const { id } = this.runner;
    try {
      return await retryOnConflict(this.target.key, () => this.tryOnce());
    } catch (thrown) {
      // The store failed or the runner is closing. Neither is the event's doing, so the try must not count.
      if (this.noted !== undefined && this.runner.id === id)
        await this.runner.store.endTry(this.noted.row.id).catch(() => undefined);
      throw thrown;
    }
  }

  private async tryOnce(): Promise<Progress | typeof CONFLICT> {
    const { core, store } = this.runner;
    const { key, definition } = this.target;
    const loaded = await store.load(key, { head: true });
    if (loaded === undefined) return { handled: false, dueAt: null };
    const { row } = loaded;
    const attempt = this.attemptAt(loaded);
    if (attempt === undefined) return { handled: false, dueAt: dueAt(row) };

    const version = versionNeededFor(attempt.item, row);
    if (version > core.linker.compile(definition).ir.version) {
      if (row.awaitedVersion !== version && !(await store.awaitVersion(row, version))) return CONFLICT;
      return { handled: false, dueAt: null };
    }

    const { committed, macrostep, result } = await this.runOrPark(attempt).catch(
      async (thrown: unknown): Promise<Tried> => {
        if (!isEventsFault(thrown)) throw thrown;
        return { committed: await this.commitWithoutRunning(attempt, thrown) };
      },
    );
    if (committed === CONFLICT) return CONFLICT;

    const trouble = troubleOf(committed);
    if (trouble?.retryAt === null) {
      const { event, attempts } = trouble;
      core.observers.emit('parked', { ...key, event, attempts, at: core.settings.clock.now() });
    }
    return { handled: true, dueAt: dueAt(committed), macrostep, result };
  }

  private attemptAt(loaded: Loaded): Attempt | undefined {
    const { row } = loaded;
    const { noted } = this;
    // A success is worth committing even if another worker has meanwhile failed at the same item.
    if (noted && this.hasSucceeded && this.run.holdsFor(row) && row.handled === noted.row.handled)
      return { ...noted, row };
    const item = dueItemOf(loaded, this.runner.core.settings.clock.now());
    if (item === undefined || (this.onlyDeferred && item.deferred === undefined)) return undefined;
    if (noted && nameOfItem(item, row) === nameOfItem(noted.item, noted.row)) return { ...noted, row, item };
    this.run.forget();
    this.noted = undefined;
    return { row, item, interruptions: interruptionsOf(item, loaded, this.runner.id) };
  }

  private async runOrPark(attempt: Attempt): Promise<Tried> {
    const { row, item, interruptions } = attempt;
    if (interruptions === 0) return this.runAndCommit(attempt);
    if (!hasUsedUpAttempts(interruptions, row, this.runner.policy)) {
      return this.runner.locks.runApart(this.call, () => this.runAndCommit(attempt));
    }
    const error = processEnded(interruptions, `handled ${quote(eventOf(item))}`);
    return { committed: await this.commitWithoutRunning({ ...attempt, interruptions: interruptions - 1 }, error) };
  }

  private async runAndCommit(attempt: Attempt): Promise<Tried> {
    const { runner, call } = this;
    const { key } = this.target;
    const { row, interruptions } = attempt;
    if (this.noted === undefined) {
      const since = Math.floor(runner.core.settings.clock.now());
      this.noted = attempt;
      await runner.store.beginTry(row.id, {
        item: nameOfItem(attempt.item, row),
        owner: runner.id,
        interruptions,
        since,
      });
    }
    const snapshot = restoreSnapshot(runner.checkpoints, this.target, row);
    const item = asRestored(attempt.item, snapshot);
    const restored = { row, item, interruptions };
    const ran = await this.run.on(row, snapshot, () => this.macrostepFor(restored, snapshot));
    const { macrostep } = ran;
    let { result } = ran;

    const commit = (result: Result): ReturnType<typeof commitEvent> => {
      this.hasSucceeded = result.status !== 'error';
      const queue = this.queueAfter(restored, result);
      const settles = queue.handled > row.handled ? item.message?.idempotencyKey : undefined;
      const record = recordOf(attempt.item, snapshot.execution.workflow.secrets);
      return commitEvent(runner, {
        key,
        base: row,
        macrostep,
        result,
        call,
        record,
        queue,
        settles,
        endsTry: true,
        offersDeferred: this.onlyDeferred,
      });
    };
    let committed = await commit(result);
    if (committed instanceof WorkflowError) committed = await commit((result = macrostep.fail(committed)));
    return { committed: committed as Tried['committed'], macrostep, result };
  }

  private macrostepFor(
    { item: { timer, message, deferred }, row, interruptions }: Attempt,
    snapshot: Snapshot,
  ): Macrostep {
    const { core, checkpoints } = this.runner;
    const { key } = this.target;
    const attempt = (troubleOf(row)?.attempts ?? 0) + interruptions + 1;
    if (deferred !== undefined) {
      return deferredMacrostep(core, snapshot, deferred, {
        ...durableMode(this.runner, key, this.call, () => ['random', deferred.key]),
        attempt,
      });
    }
    if (timer !== undefined) {
      return timerMacrostep(core, snapshot, timer, {
        ...durableMode(this.runner, key, this.call, () => timerIdentity(timer, row)),
        attempt,
      });
    }
    const mode = Object.assign(
      durableMode(this.runner, key, this.call, () => messageIdentity(message)),
      { attempt, hasOneKey: message.version === undefined },
    );
    return eventMacrostep(core, snapshot, message.event, checkpoints.restorePayload(message), mode);
  }

  /** Whether the execution moves on from the item, or stays at it to try again. */
  private queueAfter(attempt: Attempt, result: Result): QueueState {
    const { row, item } = attempt;
    if (result.status === 'error' && !isAnswerTo(item, result.error, Snapshot.of(result.runtime))) {
      return this.queueAfterFailure(attempt, result.error);
    }
    const { handled, timersSpent } = row;
    if (item.deferred !== undefined) return { ...NO_TROUBLE, handled, timersSpent };
    return item.timer === undefined
      ? { ...NO_TROUBLE, handled: handled + 1, timersSpent }
      : { ...NO_TROUBLE, handled, timersSpent: timersSpent + 1 };
  }

  private queueAfterFailure({ row, item, interruptions }: Attempt, error: WorkflowError): QueueState {
    const { core, policy } = this.runner;
    const attempts = (troubleOf(row)?.attempts ?? 0) + interruptions + 1;
    const retryAt = retryAtAfter(attempts, policy, core.settings.clock.now());
    const trouble = {
      event: eventOf(item),
      timer: item.timer,
      deferred: item.deferred?.key,
      attempts,
      error: errorRecord(error),
      retryAt,
    };
    return { ...storedTrouble(trouble), handled: row.handled, timersSpent: row.timersSpent };
  }

  /** A failed try with no macrostep: the checkpoint or the payload cannot be read, or the item keeps ending the process. */
  private async commitWithoutRunning(attempt: Attempt, error: WorkflowError): Promise<Tried['committed']> {
    const { core, store } = this.runner;
    const { key } = this.target;
    const { row } = attempt;
    const { secrets } = core.linker.compile(this.target.definition);
    const [record, states, at] = [recordOf(attempt.item, secrets), leavesOf(row), core.settings.clock.now()];
    const entry: StoredEntry = { at, ...record, from: states, status: 'error', to: states, error: errorRecord(error) };
    const state = { ...withSameSnapshot(row, at), ...this.queueAfterFailure(attempt, error) };
    const committed = await store.commit({ key, base: row, state, entry: JSON.stringify(entry), endsTry: true });
    if (!committed) return CONFLICT;
    this.runner.changes.committed(key, row, state);
    core.observers.emit('error', { ...key, event: record.event, error, at });
    return { ...state, ...committed };
  }
}
