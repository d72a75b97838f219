import { nextTurn } from '../async/real-time';
import { SqliteStore } from '../durable/sqlite/sqlite-store';
import type { InvocationStore, WorkKey, WorkOrder } from '../durable/store';

/** A store in memory that does not look for work by itself. It keeps the runner's orders for a `ManualWorker`. */
export class TestStore extends SqliteStore {
  readonly orders: WorkOrder[] = [];

  constructor(busyTimeout: number) {
    super(':memory:', { busyTimeout });
    const { invocations } = this;
    const read = invocations.of.bind(invocations);
    // Nobody awaits `step.progress`, whose write is made in the next turn.
    const of: InvocationStore['of'] = (executions) => nextTurn().then(() => read(executions));
    Object.assign(invocations, { hasOneWorker: true, of });
  }

  override work(order: WorkOrder): Promise<() => Promise<void>> {
    this.orders.push(order);
    return Promise.resolve(() => Promise.resolve());
  }

  /** A text that changes whenever the work on an execution or an invocation has moved on. */
  async revisionOf(key: WorkKey): Promise<string> {
    if (key.invocation === undefined) return String((await this.load(key))?.row.revision);
    const status = await this.invocations.status(key.invocation);
    return `${status?.revision} ${status?.cancelled}`;
  }

  /** The first time after `now` at which work is due, or else `Infinity`. */
  async nextDueAt(now: number): Promise<number> {
    const sql = `
      SELECT min(due_at) AS due FROM (
        SELECT due_at FROM stemflow_executions UNION ALL SELECT due_at FROM stemflow_invocations
      ) WHERE due_at > $1`;
    const { rows } = await this.query<{ due: number | null }>(sql, [Math.floor(now)]);
    return rows[0]?.due ?? Infinity;
  }

  async expireLeases(): Promise<void> {
    await this.query('UPDATE stemflow_invocations SET leased_until = 0');
  }
}
