import type Pg from 'pg';
import { requestCancel } from './cancel-request';
import { queryInDefaultFormat } from './result-format';
import { TextArray } from './text-array';

/** A statement that is about to end by itself is not worth a new connection. */
const GRACE_PERIOD = 50;
/** A request has no effect if it arrives before its statement, or if the statement catches the error. */
const CANCEL_TRIES = 3;
const CANCEL_TIMEOUT = 1000;

const ignore = (): void => undefined;

/** One client, from the moment it leaves its pool until it goes back. */
export class Connection {
  /** A broken connection is closed instead of being used again. */
  isBroken = false;
  private isStopped = false;
  /** Settles with the last of the statements that are running or queued, if there are any. */
  private busy: Promise<void> | undefined = undefined;

  constructor(
    readonly client: Pg.PoolClient,
    private readonly config: Pg.PoolConfig,
  ) {
    // A client that breaks emits an error, which would end the process. The query that meets it reports it.
    client.on('error', ignore);
  }

  /** For the store's own SQL. */
  query(query: Pg.QueryConfig): Promise<Pg.QueryResult> {
    const values = query.values?.map((value: unknown) =>
      value instanceof TextArray ? value.valueFor(this.client) : value,
    );
    return queryInDefaultFormat(this.client, { name: query.name, text: query.text, values });
  }

  /** Runs a statement of a transaction after those before it, in such a way that `stop` can end it. */
  enqueue<T>(statement: () => Promise<T>): Promise<T> {
    const start = (): Promise<T> =>
      this.isStopped ? Promise.reject(new Error('the transaction has ended.')) : statement();
    const result = this.busy === undefined ? start() : this.busy.then(start);
    const settled = (): void => {
      if (this.busy === busy) this.busy = undefined;
    };
    const busy = result.then(settled, settled);
    this.busy = busy;
    return result;
  }

  /**
   * Takes no more statements, and cancels one that is running: closing the socket would leave it running on the server,
   * with its locks. The connection then counts as broken, since a late request could cancel someone else's statement.
   */
  async stop(): Promise<void> {
    await this.waitUntilIdle(GRACE_PERIOD);
    this.isStopped = true;
    for (let tries = 0; this.busy !== undefined && tries < CANCEL_TRIES; tries++) {
      this.isBroken = true;
      await requestCancel(this.client, this.config, CANCEL_TIMEOUT);
      await this.waitUntilIdle(GRACE_PERIOD);
    }
  }

  /** For a client that is the caller's to release. */
  detach(): void {
    this.client.off('error', ignore);
  }

  release(): void {
    this.detach();
    this.client.release(this.isBroken);
  }

  private async waitUntilIdle(timeout: number): Promise<void> {
    if (this.busy === undefined) return;
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([this.busy, new Promise((resolve) => (timer = setTimeout(resolve, timeout)))]);
    clearTimeout(timer);
  }
}
