import { requireDuration, requireKnownOptions } from '../../errors/check-arguments';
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
import {
  awaitVersionStatement,
  beginTryStatement,
  commitWrite,
  endTryStatement,
  enqueueWrite,
  logWrite,
} from '../sql/writes';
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
  RemoveQuery,
  Store,
  StoredCounts,
  Try,
  WorkKind,
  WorkOrder,
} from '../store';
import { Database } from './database';
import { dueWork, list, listAcrossTenants, remove, runWrite, sqlAccess } from './operations';
import { SQLITE_OVERVIEW } from './overview-dialect';
import { Poller } from './poller';
import { userQuery } from './user-query';

/** The options of `new SqliteStore`. */
export interface SqliteOptions {
  /** How long to wait for another process's lock. Default 10 s. */
  readonly busyTimeout?: Duration;
  /** How often a worker looks for timers, and for events that other processes queued. Default 100 ms. */
  readonly pollInterval?: Duration;
}

/**
 * Keeps executions in one SQLite file, which several processes on one machine may share. Needs the package `libsql`.
 *
 * The file is in WAL mode with `synchronous=FULL`. Closing moves the WAL into the file, unless another process is using it.
 * libsql keeps its file handles until garbage collection or exit. With `':memory:'`, a write that reads through the runner
 * fails after `busyTimeout`.
 *
 * @example
 * const runner = await Runner.open({ store: new SqliteStore('orders.db'), workflows: [Order] });
 */
export class SqliteStore implements Store {
  private readonly busyTimeout: number;
  private readonly pollInterval: number;
  /** @internal */
  private opened: Database | undefined = undefined;
  /** @internal */
  private readonly pollers: Partial<Record<WorkKind, Poller>> = {};
  /** @internal */
  private readonly sql = sqlAccess(
    () => this.database,
    () => Object.values(this.pollers).forEach((poller) => poller.look()),
  );
  /** @internal */
  readonly overview: OverviewStore = new SqlOverview(this.sql, SQLITE_OVERVIEW);
  /** @internal */
  readonly invocations: InvocationStore = new SqlInvocations(this.sql);
  /** @internal */
  readonly statuses: StatusStore = new SqlStatuses(this.sql);
  /** @internal */
  readonly details: DetailStore = new SqlDetails(this.sql);

  /** `path` is made if it is not there. `':memory:'` keeps nothing, and serves tests. */
  constructor(
    private readonly path: string,
    options: SqliteOptions = {},
  ) {
    // libsql takes a URL for a remote server, where none of this store's guarantees would hold.
    if (typeof path !== 'string' || path === '' || path.includes('\0') || /^([a-z][a-z\d+]+:\/\/|file:)/i.test(path)) {
      const shown = typeof path === 'string' && path.includes('://') ? 'a URL' : describeValue(path);
      throw new WorkflowError('invalid_argument', `SqliteStore takes the path of a file, got ${shown}.`);
    }
    requireKnownOptions('SqliteStore', options, ['busyTimeout', 'pollInterval']);
    this.busyTimeout = requireDuration('busyTimeout', options.busyTimeout ?? '10s');
    this.pollInterval = requireDuration('pollInterval', options.pollInterval ?? 100);
  }

  async open(): Promise<void> {
    if (this.opened !== undefined)
      throw new WorkflowError('invalid_argument', 'This store is open already. Give each runner its own.');
    this.opened = await Database.open(this.path, this.busyTimeout);
  }

  async close(): Promise<void> {
    const { opened } = this;
    this.opened = undefined;
    await opened?.close();
  }

  /** @internal */
  load(key: ExecutionKey, also?: Parameters<Store['load']>[1]): Promise<Loaded | undefined> {
    return this.database.read((connection) => loadedFrom(connection.get(...loadQuery(key, also))));
  }

  /** @internal */
  async commit(change: Change): Promise<Committed | false> {
    const changed = await this.sql.write(commitWrite(change), change);
    if (changed !== undefined && change.commands?.length) this.pollers.invocations?.look();
    // The poller looks again after each drain, so it is not worth a read to count events that came meanwhile.
    return changed !== undefined && { queued: Number(changed.queued) };
  }

  /** @internal A user's statement, in a transaction of its own. */
  query<Row>(sql: string, parameters: unknown[] = []): Promise<{ rows: Row[] }> {
    return this.database.write((connection) => ({ rows: userQuery(connection, sql, parameters) as Row[] }), true);
  }

  /** @internal */
  async appendLog(key: ExecutionKey, entry: string): Promise<void> {
    await this.sql.write(logWrite({ key, entry }));
  }

  /** @internal */
  listAcrossTenants(query: CrossTenantListQuery): Promise<ListedRow[]> {
    return this.database.read((connection) => listAcrossTenants(connection, query));
  }

  /** @internal */
  count(query: CountQuery): Promise<StoredCounts> {
    return count(this.sql, SQLITE_OVERVIEW, query);
  }

  /** @internal */
  async enqueue(
    key: ExecutionKey,
    message: string,
    at: number,
    claim?: Claim,
  ): Promise<'queued' | 'unknown' | PriorClaim> {
    const outcome = await this.database.write((connection) => {
      if (runWrite(connection, enqueueWrite(key, message, at, claim))) return 'queued';
      return loadedFrom(connection.get(...loadQuery(key, { claim: claim?.key })))?.prior ?? 'unknown';
    });
    this.pollers.events?.look();
    return outcome;
  }

  /** @internal */
  async beginTry(id: number, note: Try): Promise<void> {
    await this.database.write((connection) => connection.run(...beginTryStatement(id, note)));
  }

  /** @internal */
  async endTry(id: number): Promise<void> {
    await this.database.write((connection) => connection.run(...endTryStatement(id)));
  }

  /** @internal */
  awaitVersion(base: ExecutionRow, version: number): Promise<boolean> {
    return this.database.write((connection) => connection.all(...awaitVersionStatement(base, version)).length > 0);
  }

  /** @internal */
  log(key: ExecutionKey, after: number, limit: number): ReturnType<Store['log']> {
    return this.database.read((connection) => connection.all(...logQuery(key, after, limit)).map(logEntryFrom));
  }

  /** @internal */
  list(query: ListQuery): Promise<ListedRow[]> {
    return this.database.read((connection) => list(connection, query));
  }

  /** @internal */
  remove(query: RemoveQuery): Promise<number> {
    return this.database.write((connection) => remove(connection, query));
  }

  /** @internal */
  dueWork(kind: WorkKind): DueWork {
    return dueWork(kind, this.sql);
  }

  /** @internal */
  async work(order: WorkOrder): Promise<() => Promise<void>> {
    const poller = (this.pollers[order.kind] = new Poller(
      this.database,
      this.dueWork(order.kind),
      order,
      this.pollInterval,
    ));
    return () => poller.stop();
  }

  /** @internal */
  private get database(): Database {
    if (this.opened === undefined) throw new WorkflowError('store_failed', 'The store is not open.');
    return this.opened;
  }
}
