import type { DependencyContainer } from 'tsyringe';
import type { Clock } from '../async/clock';
import type { Classes } from '../checkpoint/conversions';
import type { Limits } from '../definition/limits';

/**
 * Runs `work` inside a transaction, hands it whatever hooks should write through, and rolls back if it rejects.
 *
 * @example
 * const transaction: Transaction = (work) => dataSource.transaction(work);
 */
export type Transaction = (work: (tx?: unknown) => Promise<void>) => unknown;

/** The options of `new Engine`. */
export interface EngineOptions extends Partial<Limits> {
  /** Where services come from. Default: tsyringe's root container. */
  readonly container?: DependencyContainer;
  /** The tenant of calls that name none. */
  readonly tenantId?: string;
  /** Deep-freezes contexts, so that a handler that changes one in place fails. Meant for tests. */
  readonly freeze?: boolean;
  /** Gives the time and sets timers. Default: the system's. Tests pass a `ManualClock`. */
  readonly clock?: Clock;
  /** The classes that checkpoints may hold instances of. */
  readonly classes?: Classes;
  /** Runs what hooks pass to `step.inTransaction`, for events that have no transaction of their own. */
  readonly transaction?: Transaction;
}
