import type { Core } from '../core/core';
import { announce } from '../core/macrostep/announce';
import { undo } from '../core/macrostep/outcome';
import { runTurn } from '../core/macrostep/run-turn';
import type { Drive } from '../core/macrostep/scope';
import { callingHold, callWithin, type Hold } from '../core/macrostep/self-send';
import type { Turn } from '../core/macrostep/turn';
import { hasWrites, write } from '../core/macrostep/writes';
import type { Result } from '../core/snapshot/runtime';
import { Snapshot } from '../core/snapshot/snapshot';
import { WorkflowError } from '../errors/workflow-error';
import { outcomeOf, type StoredEntry } from './records/log-entry';
import { digest } from './records/stored-payload';
import { storedFrom } from './records/stored-runtime';
import type { Change, Committed, ExecutionKey, ExecutionRow, ExecutionState, Store } from './store';
import { OVERTAKEN } from './until-committed';

/** How one kind of event (a start, a send, a queued event, a timer) goes into the store. */
export interface Plan {
  readonly key: ExecutionKey;
  readonly base: ExecutionRow | undefined;
  readonly entry: Omit<StoredEntry, 'at' | 'from' | 'to' | 'status'>;
  /** What the result means for the queue and for idempotency keys. `undefined`: store nothing. */
  consequences(
    result: Result,
  ): (Pick<ExecutionState, 'trouble' | 'retryAt' | 'handled'> & Pick<Change, 'claim' | 'settles'>) | undefined;
  /** Gets the row as the commit left it. */
  afterwards?(row: ExecutionState & Committed): void;
}

/** An event whose user code is running, and which of it. */
export interface Caller {
  readonly turn: Turn;
  readonly key: ExecutionKey;
  readonly phase: 'handlers' | 'writes' | 'afterCommit';
}

/** Runs turns against a store. It is to the runner what `runAndCommit` is to the engine. */
export class Committer {
  private readonly running = new Map<Hold | undefined, Caller>();
  private onStack: Turn | undefined = undefined;

  constructor(
    readonly core: Core,
    readonly store: Store,
  ) {}

  /** `identity` tells the event from all others of its execution, and is the same on each try. */
  driveFor({ tenantId, workflow, executionId }: ExecutionKey, identity: () => readonly unknown[]): Drive {
    return {
      sync: false,
      signals: undefined,
      isExclusive: true,
      key: () => digest([tenantId, workflow, executionId, ...identity()]),
    };
  }

  /** The running event of this runner that the present call comes from, if any. */
  get caller(): Caller | undefined {
    return this.running.get(this.onStack ?? callingHold());
  }

  async runAndCommit(turn: Turn, plan: Plan): Promise<Result | typeof OVERTAKEN> {
    const result = await this.during({ turn, key: plan.key, phase: 'handlers' }, () => this.runOnStack(turn));
    try {
      return await this.commit(turn, result, plan);
    } catch (thrown) {
      // A context that cannot be saved, or a write that failed, is the failure of the event, and is stored as one.
      const isOwnFault = thrown instanceof WorkflowError && thrown.code !== 'store_failed';
      if (!isOwnFault || result.status === 'error') throw thrown;
      return this.commit(turn, undo(turn, thrown), plan);
    }
  }

  /** Tells listeners and runs `afterCommit` callbacks. Call it outside the execution's lane, so that they may send. */
  announce(turn: Turn | undefined, key: ExecutionKey): unknown {
    if (turn?.effects === undefined) return undefined;
    return this.during({ turn, key, phase: 'afterCommit' }, () => callWithin(turn, () => announce(turn), []));
  }

  private async commit(turn: Turn, result: Result, plan: Plan): Promise<Result | typeof OVERTAKEN> {
    const consequences = plan.consequences(result);
    if (consequences === undefined) return result;
    const { claim, settles, trouble, retryAt, handled } = consequences;
    const { checkpoint, trails, states, done, timerAt } = storedFrom(this.core, Snapshot.of(result.runtime));
    const entry: StoredEntry = { at: turn.now, ...plan.entry, from: turn.before.activeStates, ...outcomeOf(result) };
    const updatedAt = Math.floor(turn.now);
    const state = { checkpoint, trails, states, done, timerAt, trouble, retryAt, handled, updatedAt };
    const committed = await this.store.commit({
      key: plan.key,
      base: plan.base,
      state,
      entry: JSON.stringify(entry),
      claim,
      settles,
      write: hasWrites(turn) ? (tx) => this.write(turn, plan.key, tx) : undefined,
    });
    if (!committed) return OVERTAKEN;
    plan.afterwards?.({ ...state, ...committed });
    return result;
  }

  private write(turn: Turn, key: ExecutionKey, tx: unknown): Promise<unknown> {
    return this.during({ turn, key, phase: 'writes' }, () => callWithin(turn, () => write(turn, tx), []));
  }

  private async during<T>(caller: Caller, work: () => T | Promise<T>): Promise<T> {
    this.running.set(caller.turn, caller);
    try {
      return await work();
    } finally {
      this.running.delete(caller.turn);
    }
  }

  /** Synchronous handlers are not traced, so they are known by this. `runTurn` never throws. */
  private runOnStack(turn: Turn): Result | Promise<Result> {
    this.onStack = turn;
    const result = runTurn(turn);
    this.onStack = undefined;
    return result;
  }
}
