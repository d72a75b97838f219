import { WorkflowError } from '../../errors/workflow-error';
import { Semaphore } from './semaphore';

/**
 * What a connection is wanted for, by how long it may be kept.
 * - `transaction`: for as long as a user's write takes.
 * - `locking`: one statement that locks the row of an execution or an invocation, and so may wait for such a transaction.
 * - `brief`: any other statement.
 */
export type Use = 'transaction' | 'locking' | 'brief';

/**
 * Shares out the connections of one pool. Transactions leave two of them, and statements that may wait for a transaction
 * leave one. So slow writes do not hold up other calls, and a write that reads through the runner gets a connection.
 */
export class ConnectionLimits {
  private readonly transactions: Semaphore;
  private readonly needed: Readonly<Record<Use, readonly Semaphore[]>>;

  constructor(
    private readonly size: number,
    stallTimeout: number,
  ) {
    const overloaded = (): Error =>
      new WorkflowError(
        'store_failed',
        `The store is overloaded: no connection to PostgreSQL came free in ${stallTimeout} ms. Look for slow writes in step.inTransaction and for locks, or use a pool of more than ${size}.`,
      );
    const leaving = (count: number): Semaphore => new Semaphore(Math.max(1, size - count), stallTimeout, overloaded);
    const [locking, all] = [leaving(1), leaving(0)];
    this.transactions = leaving(2);
    this.needed = { transaction: [this.transactions, locking, all], locking: [locking, all], brief: [all] };
  }

  /** A pool of one has no connection to keep back. */
  get isTakenByTransaction(): boolean {
    return this.size === 1 && this.transactions.isFull;
  }

  async inTurn<T>(use: Use, work: () => Promise<T>): Promise<T> {
    const held: Semaphore[] = [];
    try {
      for (const semaphore of this.needed[use]) {
        const turn = semaphore.acquire();
        if (turn !== undefined) await turn;
        held.push(semaphore);
      }
      return await work();
    } finally {
      for (const semaphore of held) semaphore.release();
    }
  }

  rejectWaiters(thrown: unknown): void {
    for (const semaphore of this.needed.transaction) semaphore.rejectWaiters(thrown);
  }
}
