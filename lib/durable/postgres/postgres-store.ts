import type Pg from 'pg';
import { requireDuration, requireKnownOptions, requirePositive } from '../../errors/check-arguments';
import { WorkflowError } from '../../errors/workflow-error';
import { describeValue } from '../../values/describe-value';
import type { Duration } from '../../values/duration';
import { count } from '../sql/counts';
import { SqlInvocations } from '../sql/invocations';
import { SqlOverview } from '../sql/overview';
import { loadedFrom, loadQuery, logEntryFrom, logQuery } from '../sql/reads';
import type { DetailStore } from '../detail-store';
import { SqlDetails } from '../sql/details';
import { SqlStatuses } from '../sql/statuses';
import { awaitVersionStatement, beginTryStatement, endTryStatement, logWrite } from '../sql/writes';
import type { StatusStore } from '../status-store';
import type {
  Change,
  Claim,
  Committed,
  CountQuery,
  CrossTenantListQuery,
  DueWork,
  ExecutionKey,
  ExecutionRow,
  InvocationStore,
  ListedRow,
  ListQuery,
  Loaded,
  OverviewStore,
  PriorClaim,
  Queueing,
  RemoveQuery,
  Store,
  StoredCounts,
  Try,
  WorkKey,
  WorkKind,
  WorkOrder,
} from '../store';
import { Batches } from './batches';
import { bullmq, migrateBullMq } from './bullmq';
import { inCallersTransaction, whenCommitted } from './callers-transaction';
import { Commits, type AddJobs } from './commits';
import { Database } from './database';
import { newQueuePool } from './job-pool';
import { JobQueues } from './job-queues';
import { JobWorker } from './job-worker';
import { dueWork, list, listAcrossTenants, remove, sqlAccess } from './operations';
import { POSTGRES_OVERVIEW } from './overview-dialect';
import type { PostgresPool } from './pools';
import { migrate } from './schema';

/** The options of `new PostgresStore`. */
export interface PostgresOptions {
  /** The schema of the store's tables. Default `stemflow`. BullMQ's own are in `bullmq`. */
  readonly schema?: string;
  /** How many connections to keep for events, unless the pool is yours. Default 16. */
  readonly poolSize?: number;
  /** How often the tables are searched for timers that are near, and for work whose job was lost. Default 2 s. */
  readonly sweepInterval?: Duration;
  /**
   * A URL of the same database that does not go through a pooler in transaction mode. Give it if the store's connection
   * does. Only jobs use it, since they need a session.
   *
   * @example
   * new PostgresStore(process.env.DATABASE_URL, { directUrl: process.env.DIRECT_URL });
   */
  readonly directUrl?: string;
}

const isUrl = (value: unknown): boolean => typeof value === 'string' && /^(postgres(ql)?:\/\/|socket:|\/)/.test(value);

/** A string is not shown, since it may hold a password. */
const describeConnection = (value: unknown): string =>
  typeof value === 'string' ? 'another string' : describeValue(value);

interface Opened {
  readonly database: Database;
  readonly batches: Batches;
  readonly jobPool: Pg.Pool;
  readonly queues: Readonly<Record<WorkKind, JobQueues>>;
}

/**
 * Keeps executions in PostgreSQL, and spreads queued events, timers and invocations over worker processes. Needs the packages `pg`
 * and `bullmq`.
 *
 * @example
 * const runner = await Runner.open({ store: new PostgresStore(process.env.DATABASE_URL), workflows: [Order] });
 */
export class PostgresStore implements Store {
  readonly #connection: string | PostgresPool;
  readonly #directUrl: string | undefined;
  private readonly schema: string;
  private readonly poolSize: number;
  private readonly sweepInterval: number;
  /** A `#` field, like the connection, so that logging the store does not print the password in its pools. */
  #opened: Opened | undefined = undefined;
  #invocationWorker: JobWorker | undefined = undefined;
  readonly #sql = sqlAccess(() => this.opened);
  readonly #commits = new Commits(this.#sql, (add) => this.addJobs(add));
  /** @internal */
  readonly overview: OverviewStore = new SqlOverview(this.#sql, POSTGRES_OVERVIEW);
  /** @internal */
  readonly invocations: InvocationStore = new SqlInvocations({ ...this.#sql, write: this.#commits.write });
  /** @internal */
  readonly statuses: StatusStore = new SqlStatuses(this.#sql);
  /** @internal */
  readonly details: DetailStore = new SqlDetails(this.#sql);

  /** Takes a connection string, or a `pg.Pool`, which stays yours to end. */
  constructor(connection: string | PostgresPool, options: PostgresOptions = {}) {
    if (
      !isUrl(connection) &&
      (typeof connection !== 'object' || typeof (connection as Partial<PostgresPool> | null)?.options !== 'object')
    ) {
      const got = describeConnection(connection);
      throw new WorkflowError('invalid_argument', `PostgresStore takes a postgres:// URL or a pg.Pool, got ${got}.`);
    }
    requireKnownOptions('PostgresStore', options, ['schema', 'poolSize', 'sweepInterval', 'directUrl']);
    const { schema = 'stemflow', poolSize = 16, sweepInterval = '2s', directUrl } = options;
    if (directUrl !== undefined && !isUrl(directUrl))
      throw new WorkflowError(
        'invalid_argument',
        `directUrl must be a postgres:// URL, got ${describeConnection(directUrl)}.`,
      );
    if (typeof schema !== 'string' || !/^[a-z_][a-z0-9_]{0,62}$/.test(schema)) {
      throw new WorkflowError(
        'invalid_argument',
        `schema must have at most 63 characters, from a-z, 0-9 and _, got ${describeValue(schema)}.`,
      );
    }
    this.#connection = connection;
    this.#directUrl = directUrl;
    this.schema = schema;
    this.poolSize = requirePositive('poolSize', poolSize);
    this.sweepInterval = Math.max(1, Math.ceil(requireDuration('sweepInterval', sweepInterval)));
  }

  async open(): Promise<void> {
    if (this.#opened !== undefined)
      throw new WorkflowError('invalid_argument', 'This store is open already. Give each runner its own.');
    // A missing package is reported before anything is opened.
    bullmq();
    const database = new Database(this.#connection, this.schema, this.poolSize, this.#directUrl);
    const jobPool = newQueuePool(database);
    const queuesOf = (kind: WorkKind): JobQueues => new JobQueues(database, jobPool, kind, 2 * this.sweepInterval);
    this.#opened = {
      database,
      batches: new Batches(database.query),
      jobPool,
      queues: { events: queuesOf('events'), invocations: queuesOf('invocations') },
    };
    try {
      await database.checkSessions();
      await this.migrateSchemas(database, jobPool);
    } catch (thrown) {
      await this.close();
      throw thrown;
    }
  }

  /** @internal */
  protected async migrateSchemas(database: Database, jobPool: Pg.Pool): Promise<void> {
    await migrate(database);
    await migrateBullMq(database, jobPool);
  }

  async close(): Promise<void> {
    const opened = this.#opened;
    this.#opened = undefined;
    await opened?.queues.events.close();
    await opened?.queues.invocations.close();
    await opened?.jobPool.end();
    await opened?.database.close();
  }

  /** @internal */
  async load(key: ExecutionKey, also?: Parameters<Store['load']>[1]): Promise<Loaded | undefined> {
    return loadedFrom(await this.opened.batches.readOne(loadQuery(key, also)));
  }

  /** @internal */
  commit(change: Change): Promise<Committed | false> {
    return this.#commits.commit(change);
  }

  /** @internal */
  enqueue(key: ExecutionKey, message: string, at: number, claim?: Claim): Promise<'queued' | 'unknown' | PriorClaim> {
    return this.#commits.enqueue(key, message, at, claim);
  }

  /** @internal */
  async joinTransaction<T>(
    client: unknown,
    work: (store: Queueing) => Promise<T>,
    onCommit: () => Promise<void>,
  ): Promise<T> {
    const { opened } = this;
    const jobs: AddJobs[] = [];
    const [result, id] = await inCallersTransaction(opened.database, client, (sql) =>
      work(new Commits(sql, async (add) => void jobs.push(add))),
    );
    const followUp = async (): Promise<void> => {
      if (!(await whenCommitted(opened.database, id, () => this.#opened === opened))) return;
      for (const add of jobs) await this.addJobs(add);
      await onCommit();
    };
    followUp().catch(() => undefined);
    return result;
  }

  /** @internal */
  async beginTry(id: number, note: Try): Promise<void> {
    await this.opened.batches.insert(beginTryStatement(id, note));
  }

  /** @internal */
  async endTry(id: number): Promise<void> {
    await this.opened.database.query(...endTryStatement(id));
  }

  /** @internal */
  async awaitVersion(base: ExecutionRow, version: number): Promise<boolean> {
    return (await this.opened.database.query(...awaitVersionStatement(base, version))).length > 0;
  }

  /** @internal */
  log(key: ExecutionKey, after: number, limit: number): ReturnType<Store['log']> {
    return this.opened.database.query(...logQuery(key, after, limit)).then((rows) => rows.map(logEntryFrom));
  }

  /** @internal */
  list(query: ListQuery): Promise<ListedRow[]> {
    return list(this.opened.database.query, query);
  }

  /** @internal */
  remove(query: RemoveQuery): Promise<number> {
    return remove(this.opened.database, query);
  }

  /** @internal */
  async appendLog(key: ExecutionKey, entry: string): Promise<void> {
    await this.#sql.write(logWrite({ key, entry }));
  }

  /** @internal */
  listAcrossTenants(query: CrossTenantListQuery): Promise<ListedRow[]> {
    return listAcrossTenants(this.opened.database.query, query);
  }

  /** @internal */
  count(query: CountQuery): Promise<StoredCounts> {
    return count(this.#sql, POSTGRES_OVERVIEW, query);
  }

  /** @internal */
  dueWork(kind: WorkKind): DueWork {
    return dueWork(kind, (sql, values) => this.opened.database.query(sql, values));
  }

  /** @internal */
  async work(order: WorkOrder): Promise<() => Promise<void>> {
    const worker = new JobWorker(this.opened.database, this.opened.queues[order.kind], order);
    try {
      await worker.start(this.sweepInterval);
    } catch (thrown) {
      await worker.stop();
      throw thrown;
    }
    if (order.kind === 'invocations') this.#invocationWorker = worker;
    return () => worker.stop();
  }

  /** @internal Never rejects, since the commit has succeeded. If a job cannot be added, the next sweep adds it. */
  private async addJobs(add: AddJobs): Promise<void> {
    if (this.#opened === undefined) return;
    const { events, invocations } = this.#opened.queues;
    const wakeInvocation = async (key: WorkKey, now: number): Promise<void> => {
      if (!this.#invocationWorker?.runIfFree(key)) await invocations.wake(key, now);
    };
    await add({ events, wakeInvocation }).catch(() => undefined);
  }

  /** @internal */
  private get opened(): Opened {
    if (this.#opened === undefined) throw new WorkflowError('store_failed', 'The store is not open.');
    return this.#opened;
  }
}
