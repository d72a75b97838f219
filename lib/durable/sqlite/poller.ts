import { nextTurn, realTime } from '../../async/real-time';
import type { DueExecution, DueWork, WorkOrder } from '../store';
import { TenantTurns } from '../tenant-turns';
import type { Database } from './database';

/** A lease only saves other processes from running the same event in vain. The revision check keeps the state right. */
const LEASE = 6000;
const RENEWAL_INTERVAL = LEASE / 3;

const TAKE_LEASE = `
  INSERT INTO $schema.leases (execution, owner, until) VALUES ($1, $2, $3 + ${LEASE})
  ON CONFLICT DO UPDATE SET owner = $2, until = $3 + ${LEASE} WHERE until <= $3 OR owner = $2`;

/** Finds due executions in the file and has them drained. Leases go by the machine's time, not the engine's clock. */
export class Poller {
  private readonly owner = crypto.randomUUID();
  private readonly active = new Map<number, Promise<void>>();
  private readonly turns: TenantTurns;
  private readonly timers: NodeJS.Timeout[];
  private looking: Promise<void> | undefined = undefined;
  private mustLookAgain = false;
  private isStopped = false;

  constructor(
    private readonly database: Database,
    work: DueWork,
    private readonly order: WorkOrder,
    pollInterval: number,
  ) {
    this.turns = new TenantTurns(work, order.workflows);
    this.timers = [
      realTime.setInterval(() => this.look(), pollInterval),
      realTime.setInterval(() => this.renew(), RENEWAL_INTERVAL),
    ];
    this.look();
  }

  /** Looks for work now, and not at the next interval. */
  look(): void {
    this.mustLookAgain = true;
    this.looking ??= this.keepLooking();
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await this.looking;
    await Promise.all(this.active.values());
    this.timers.forEach(realTime.clearInterval);
  }

  private async keepLooking(): Promise<void> {
    do {
      // Calls that come in one turn of the event loop share one query.
      await nextTurn();
      this.mustLookAgain = false;
      await this.takeDue().catch((thrown: unknown) => this.order.report(thrown));
    } while (this.mustLookAgain);
    this.looking = undefined;
  }

  private async takeDue(): Promise<void> {
    const { concurrency, clock } = this.order;
    if (this.isStopped || this.active.size >= concurrency) return;
    // The leases of the latest may not have been committed yet.
    const rows = await this.turns.take(concurrency - this.active.size, clock.now(), new Set(this.active.keys()));
    for (const row of rows) if (!this.isStopped) this.active.set(row.id, this.drain(row));
  }

  private async drain({ id, key }: DueExecution): Promise<void> {
    try {
      // An invocation has a lease of its own, on both stores.
      if (this.order.kind === 'invocations') await this.order.drain(key);
      else if (
        await this.database.write((connection) => connection.run(TAKE_LEASE, [id, this.owner, Date.now()]) > 0)
      ) {
        await this.order.drain(key);
        await this.database.write((connection) =>
          connection.run('DELETE FROM $schema.leases WHERE execution = $1 AND owner = $2', [id, this.owner]),
        );
      }
      this.look();
    } catch (thrown) {
      // The lease is left to run out, which spaces the tries at an execution that keeps failing this way.
      this.order.report(thrown);
    } finally {
      this.active.delete(id);
    }
  }

  private renew(): void {
    if (this.active.size === 0 || this.order.kind === 'invocations') return;
    const sql = `UPDATE $schema.leases SET until = $1 + ${LEASE} WHERE execution = $2 AND owner = $3`;
    this.database
      .write((connection) => this.active.forEach((_, id) => connection.run(sql, [Date.now(), id, this.owner])))
      .catch((thrown: unknown) => this.order.report(thrown));
  }
}
