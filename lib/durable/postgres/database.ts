import type Pg from 'pg';
import { WorkflowError } from '../../errors/workflow-error';
import { digest } from '../../values/digest';
import { messageOf } from '../../values/thrown';
import type { SqlRow } from '../sql/rows';
import { Connection } from './connection';
import type { Use } from './connection-limits';
import { Connections } from './connections';
import { isPooled, keepsSessions } from './poolers';
import { configFrom, newPool, type PostgresPool } from './pools';
import { sqlStateOf, storeFailure } from './store-failure';

/** The classes of SQLSTATE for faults of the connection, the session or the server, and not of the data. */
const SERVER_FAULT = /^(08|25|53|57|58|XX)/;
const SERIALIZATION_FAILURE = '40001';
const LOCKS_ROW = /\b(INSERT INTO|UPDATE|DELETE FROM) \$schema\.(executions|invocations)\b/;

/** Runs one of the store's own statements, in which `$schema` stands for the store's schema. */
export type Query = (sql: string, values?: readonly unknown[]) => Promise<SqlRow[]>;

type TransactionWork<T> = (query: Query, connection: Connection) => Promise<T>;

interface Statement {
  readonly name: string;
  readonly text: string;
  readonly use: Use;
}

/** How the store runs SQL on PostgreSQL. Whatever the driver throws comes out as `store_failed`. */
export class Database {
  // `#` fields, so that logging a store does not print the password.
  readonly #config: Pg.PoolConfig;
  /** For what needs a session: BullMQ's connections. */
  readonly #sessionConfig: Pg.PoolConfig;
  readonly #connections: Connections;
  /** A prepared statement belongs to a session, so none is made until `checkSessions` has found that there is one. */
  private preparesStatements = false;
  private readonly statements = new Map<string, Statement>();

  constructor(
    connection: string | PostgresPool,
    readonly schema: string,
    poolSize: number,
    directUrl?: string,
  ) {
    const usersPool = typeof connection === 'string' ? undefined : (connection as Pg.Pool);
    this.#config = configFrom(connection, poolSize);
    // A pool's `stream` would lead to the pooler, whatever the URL says.
    this.#sessionConfig =
      directUrl === undefined ? this.#config : { ...this.#config, connectionString: directUrl, stream: undefined };
    this.#connections = new Connections(this.#config, usersPool, (thrown) => this.failure(thrown));
  }

  /** Refuses a pooler in transaction mode where a session is needed. */
  async checkSessions(): Promise<void> {
    const hasDirectUrl = this.#sessionConfig !== this.#config;
    await this.withStoreErrors(async () => {
      const hasPooler = await this.#connections.lend('brief', ({ client }) => isPooled(client));
      if ((hasPooler || hasDirectUrl) && !(await keepsSessions(this.#sessionConfig))) {
        const problem = hasDirectUrl
          ? 'directUrl leads to a pooler in transaction mode. It must be'
          : 'The connection leads to a pooler in transaction mode, and jobs need a session. Also pass directUrl (--direct-url on the command line):';
        throw new WorkflowError('store_failed', `${problem} the URL of the server, or of a pooler in session mode.`);
      }
      this.preparesStatements = !(hasPooler && hasDirectUrl);
    });
  }

  /** Has the effect that it would have at READ COMMITTED, whatever the default level is. */
  readonly query: Query = (sql, values) =>
    this.#connections.lend(this.statementOf(sql).use, async (connection) => {
      try {
        return await this.run(connection, sql, values);
      } catch (thrown) {
        // Naming the level takes two more round trips, so it is done only once a stricter one has undone the statement.
        if (sqlStateOf(thrown) === SERIALIZATION_FAILURE)
          return this.transactionOn(connection, (query) => query(sql, values));
        connection.isBroken = true;
        throw thrown;
      }
    });

  /** Commits unless `work` throws or gives false. If it throws, a statement that is still running is cancelled. */
  transaction<T>(work: TransactionWork<T>): Promise<T> {
    return this.#connections.lend('transaction', (connection) => this.transactionOn(connection, work));
  }

  /** Runs the store's statements on a client of the caller's. None is prepared, since that client may be behind a pooler. */
  async borrow<T>(client: Pg.PoolClient, work: TransactionWork<T>): Promise<T> {
    const connection = new Connection(client, this.#config);
    try {
      return await work(
        (sql, values) => connection.enqueue(() => this.run(connection, sql, values, false)),
        connection,
      );
    } finally {
      connection.detach();
    }
  }

  /** Another pool to the same database, in which each connection has a session to itself. */
  newSessionPool(changes: (config: Pg.PoolConfig) => Pg.PoolConfig): Pg.Pool {
    return newPool(changes(this.#sessionConfig));
  }

  /** Runs the store's statements on a pool from `newSessionPool`. */
  queryOn(pool: Pg.Pool): Query {
    return (sql, values = []) => {
      const { name, text } = this.statementOf(sql);
      return this.withStoreErrors(async () => (await pool.query({ name, text, values: [...values] })).rows as SqlRow[]);
    };
  }

  async withStoreErrors<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (thrown) {
      throw this.failure(thrown);
    }
  }

  failure(thrown: unknown): WorkflowError {
    return storeFailure(thrown, [this.#config, this.#sessionConfig]);
  }

  inSchema(sql: string): string {
    return sql.replaceAll('$schema', `"${this.schema}"`);
  }

  close(): Promise<void> {
    return this.#connections.close();
  }

  private async transactionOn<T>(connection: Connection, work: TransactionWork<T>): Promise<T> {
    const { client } = connection;
    const query: Query = (sql, values) => connection.enqueue(() => this.run(connection, sql, values));
    try {
      await this.withStoreErrors(() => client.query('BEGIN ISOLATION LEVEL READ COMMITTED'));
      const result = await work(query, connection);
      await (result === false ? this.withStoreErrors(() => client.query('ROLLBACK')) : this.commit(client));
      return result;
    } catch (thrown) {
      await connection.stop();
      // Closing the connection rolls back.
      if (connection.isBroken) throw thrown;
      // Where the rollback fails too, the connection is the real cause, whatever error a user's write threw.
      await client.query('ROLLBACK').catch((lost: unknown) => {
        connection.isBroken = true;
        throw thrown instanceof WorkflowError && thrown.code === 'store_failed' ? thrown : this.failure(lost);
      });
      throw thrown;
    }
  }

  private async commit(client: Pg.PoolClient): Promise<void> {
    const rolledBack = (why: string, cause?: unknown): WorkflowError =>
      new WorkflowError('transaction_failed', `The transaction was rolled back: ${why}`, { cause });
    const { command } = await client.query('COMMIT').catch((cause: unknown) => {
      // An error from the server at this point comes from a deferred constraint or trigger of the user's.
      const isRefusal = 'severity' in Object(cause) && !SERVER_FAULT.test(sqlStateOf(cause));
      throw isRefusal ? rolledBack(messageOf(cause), cause) : this.failure(cause);
    });
    // After a failed statement, COMMIT rolls back without an error.
    if (command !== 'COMMIT') throw rolledBack('a write in step.inTransaction caught the failure of a statement.');
  }

  private run(
    connection: Connection,
    sql: string,
    values: readonly unknown[] = [],
    prepares = this.preparesStatements,
  ): Promise<SqlRow[]> {
    const { name, text } = this.statementOf(sql);
    const query = { name: prepares ? name : undefined, text, values: values as unknown[] };
    return this.withStoreErrors(async () => (await connection.query(query)).rows as SqlRow[]);
  }

  private statementOf(sql: string): Statement {
    let statement = this.statements.get(sql);
    if (statement === undefined) {
      const text = this.inSchema(sql);
      statement = { name: `stemflow_${digest([text])}`, text, use: LOCKS_ROW.test(sql) ? 'locking' : 'brief' };
      this.statements.set(sql, statement);
    }
    return statement;
  }
}
