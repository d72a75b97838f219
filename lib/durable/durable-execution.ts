import type { WaitOptions } from '../async/wait-options';
import type { Result, Runtime } from '../core';
import type { GoalArgument } from '../drivers/goal';
import type {
  EventArgument,
  FlowInput,
  InitOptions,
  OptionsArgument,
  PayloadArgument,
} from '../dsl/types/call-arguments';
import type { ContextOf, OutputOf, StateName } from '../dsl/types/names';
import type { Widening } from '../dsl/types/widening';
import type { Workflow } from '../dsl/workflow';
import type { ExecutionSummary } from './operations/list-executions';
import type { LogEntry } from './records/log-entry';
import type { ExecutionUpdate, WatchOptions } from './waiting/watch';

/** The options of `send` and `enqueue`. */
export interface SendOptions<W extends Workflow = Workflow> {
  /**
   * Makes a repeat of the call harmless, for as long as the execution is kept.
   * A repeat must have the same payload, apart from the order of its fields and those that are `undefined` or secret.
   * The repeat of a deferred event gives `wait` with `deferred: true`, even once that event has been handled.
   */
  readonly idempotencyKey?: string;
  /** Starts the execution if it is absent, in the commit of the event. */
  readonly start?: Omit<InitOptions<W>, 'tenantId' | 'executionId'>;
}

interface EnqueueOptions<W extends Workflow> extends SendOptions<W> {
  /**
   * On PostgreSQL: a client of `pg` in an open transaction. The event is stored if and when that commits.
   * A call that rejects leaves the transaction usable. With `start`, the entry hooks' `inTransaction` writes run on this
   * client, and their `afterCommit` callbacks run shortly after its commit.
   */
  readonly transaction?: { query(...args: never): unknown };
}

/** A result that is on disk. With `repeated`, the key had been used: nothing ran, and `runtime` is the latest. */
export type SendResult<W extends Workflow = Workflow> = Result<W> & { readonly repeated?: true };

type StartOptions<W extends Workflow> = Omit<InitOptions<W>, 'tenantId' | 'executionId'> &
  FlowInput<W> & {
    /** Gives the execution that has this id, with `repeated`, in place of rejecting. */
    readonly ifAbsent?: boolean;
  };

/** A flow's packet, or a machine's last context. */
type ResultOf<W extends Workflow> = [StateName<W>] extends [never] ? OutputOf<W> : ContextOf<W>;

/** One execution in a store, whether it has been started or not. It holds only the name, so it is free to make. */
export interface DurableExecution<W extends Workflow = Workflow> {
  readonly '~workflow'?: Widening<W>;
  readonly tenantId: string;
  readonly executionId: string;
  /** Like `engine.init`. Nothing is stored if it fails. A second start rejects with `already_started`. */
  start(...options: OptionsArgument<StartOptions<W>>): Promise<SendResult<W>>;
  /** Handles an event in this process, ahead of any that are queued, and resolves once its result is on disk. */
  send<E extends string>(
    event: EventArgument<W, E>,
    ...rest: PayloadArgument<W, NoInfer<E>, [options?: SendOptions<W>]>
  ): Promise<SendResult<W>>;
  /**
   * Stores an event for a worker, behind those stored before it.
   * The payload is copied at the call.
   */
  enqueue<E extends string>(
    event: EventArgument<W, E>,
    ...rest: PayloadArgument<W, NoInfer<E>, [options?: EnqueueOptions<W>]>
  ): Promise<{ readonly repeated: boolean }>;
  /** The latest runtime, or `undefined` if there is no such execution. */
  get(): Promise<Runtime<W> | undefined>;
  /** How long its queue is and whether it is stuck, or `undefined` if there is no such execution. */
  summary(): Promise<ExecutionSummary | undefined>;
  /** Every event so far, failed ones included, oldest first. */
  log(): AsyncIterableIterator<LogEntry>;
  /**
   * Waits for the end, in whichever process it comes. Rejects with a flow's failure, or with `cancelled`.
   *
   * @example
   * await job.start({ input: 'products.csv' });
   * const report = await job.result({ timeout: '1h' });
   */
  result(options?: WaitOptions): Promise<ResultOf<W>>;
  /**
   * Resolves when a state is active or a condition holds, now or after an event in any process. Rejects once that cannot
   * happen. If another process has entered the state and left it again, the runtime is a later one.
   *
   * @example
   * await order.enqueue('pay', payment);
   * const { context } = await order.waitFor('paid', { timeout: '10s' });
   */
  waitFor(goal: GoalArgument<W>, options?: WaitOptions): Promise<Runtime<W>>;
  /**
   * The log and the invocations' progress as they come, until the execution is done and has nothing left to compensate.
   *
   * @example
   * for await (const update of order.watch({ after: lastSeen, signal })) {
   *   if (update.type === 'log') lastSeen = update.entry.number;
   * }
   */
  watch(options?: WatchOptions): AsyncIterableIterator<ExecutionUpdate>;
  /** Ends it with no hook: drops its timers, queue and deferred events, and cancels its invocations. Gives false if it had ended already. */
  cancel(reason?: string): Promise<boolean>;
  /** Gives the event, timer or invocations that it is stuck at a fresh set of attempts. */
  retry(): Promise<void>;
  /** Gives up on the event, timer, invocation or compensation that it is stuck at. */
  discard(): Promise<void>;
  /** Deletes it with its log and keys, if it is done and has nothing queued, and says whether it did. */
  remove(): Promise<boolean>;
}
