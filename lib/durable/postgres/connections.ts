import type Pg from 'pg';
import { messageOf } from '../../values/thrown';
import { Connection } from './connection';
import { ConnectionLimits, type Use } from './connection-limits';
import { newPool } from './pools';

const STALL_TIMEOUT = 30_000;
const PG_DEFAULT_MAX = 10;

/** Stores that are given the same pool must count each other's transactions. */
const limitsOfPool = new WeakMap<Pg.Pool, ConnectionLimits>();

/** Lends the connections on which the store's own tables are read and written. */
export class Connections {
  private readonly pool: Pg.Pool;
  private readonly limits: ConnectionLimits;
  /** Serves reads while a transaction has the only connection. */
  private spare: Pg.Pool | undefined = undefined;

  constructor(
    private readonly config: Pg.PoolConfig,
    private readonly usersPool: Pg.Pool | undefined,
    private readonly failure: (thrown: unknown) => Error,
  ) {
    this.pool = usersPool ?? newPool(config);
    const stallTimeout = usersPool === undefined ? STALL_TIMEOUT : (config.connectionTimeoutMillis ?? 0);
    this.limits = limitsOfPool.get(this.pool) ?? new ConnectionLimits(config.max ?? PG_DEFAULT_MAX, stallTimeout);
    limitsOfPool.set(this.pool, this.limits);
  }

  lend<T>(use: Use, work: (connection: Connection) => Promise<T>): Promise<T> {
    if (use === 'brief' && this.limits.isTakenByTransaction)
      return this.lendFrom((this.spare ??= newPool(this.config)), work);
    return this.limits.inTurn(use, () => this.lendFrom(this.pool, work));
  }

  async close(): Promise<void> {
    await this.spare?.end();
    if (this.usersPool === undefined) await this.pool.end();
  }

  private async lendFrom<T>(pool: Pg.Pool, work: (connection: Connection) => Promise<T>): Promise<T> {
    let connection: Connection;
    try {
      connection = new Connection(await pool.connect(), this.config);
    } catch (thrown) {
      const failure = this.failure(thrown);
      // Or each of those would sit out the same timeout, one after the other.
      if (/timeout/.test(messageOf(thrown))) this.limits.rejectWaiters(failure);
      throw failure;
    }
    try {
      return await work(connection);
    } finally {
      connection.release();
    }
  }
}
