import type Pg from 'pg';
import { WorkflowError } from '../../errors/workflow-error';
import { digest } from '../../values/digest';
import { messageOf } from '../../values/thrown';
import type { SqlRow } from '../sql/rows';
import { configFrom, newPool, type PostgresPool } from './pools';
import { sqlStateOf, storeFailure } from './store-failure';

/** The classes of SQLSTATE for faults of the connection, the session or the server, and not of the data. */
const SERVER_FAULT = /^(08|25|53|57|58|XX)/;

/** Runs one of the store's own statements, in which `$schema` stands for the store's schema. */
export type Query = (sql: string, values?: readonly unknown[]) => Promise<SqlRow[]>;

/** The store's connections to PostgreSQL. Whatever the driver throws comes out as `store_failed`. */
export class Database {
  /** A `#` field, so that logging a store does not print the password. */
  readonly #config: Pg.PoolConfig;
  readonly #pool: Pg.Pool;
  private readonly ownsPool: boolean;
  private readonly statements = new Map<string, { readonly name: string; readonly text: string }>();

  constructor(
    connection: string | PostgresPool,
    readonly schema: string,
    poolSize: number,
  ) {
    this.#config = configFrom(connection);
    this.ownsPool = typeof connection === 'string';
    this.#pool = this.ownsPool ? newPool({ ...this.#config, max: poolSize }) : (connection as Pg.Pool);
  }

  readonly query: Query = (sql, values) => this.run(this.#pool, sql, values);

  /** Commits unless `work` throws or gives false. */
  async transaction<T>(work: (query: Query, client: Pg.PoolClient) => Promise<T>): Promise<T> {
    const client = await this.withStoreErrors(() => this.#pool.connect());
    const ignore = (): void => undefined;
    client.on('error', ignore);
    let isBroken = false;
    try {
      await this.withStoreErrors(() => client.query('BEGIN ISOLATION LEVEL READ COMMITTED'));
      const result = await work((sql, values) => this.run(client, sql, values), client);
      await (result === false ? this.withStoreErrors(() => client.query('ROLLBACK')) : this.commit(client));
      return result;
    } catch (thrown) {
      // Where the rollback fails too, the connection is the real cause, whatever error a user's write threw.
      await client.query('ROLLBACK').catch((lost: unknown) => {
        isBroken = true;
        throw thrown instanceof WorkflowError && thrown.code === 'store_failed' ? thrown : this.failure(lost);
      });
      throw thrown;
    } finally {
      client.off('error', ignore);
      client.release(isBroken);
    }
  }

  /** Another pool to the same server. */
  newPool(changes: (config: Pg.PoolConfig) => Pg.PoolConfig): Pg.Pool {
    return newPool(changes(this.#config));
  }

  async withStoreErrors<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (thrown) {
      throw this.failure(thrown);
    }
  }

  failure(thrown: unknown): WorkflowError {
    return storeFailure(thrown, this.#config);
  }

  inSchema(sql: string): string {
    return sql.replaceAll('$schema', `"${this.schema}"`);
  }

  async close(): Promise<void> {
    if (this.ownsPool) await this.#pool.end();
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

  private run(on: Pg.Pool | Pg.PoolClient, sql: string, values: readonly unknown[] = []): Promise<SqlRow[]> {
    let statement = this.statements.get(sql);
    if (statement === undefined) {
      const text = this.inSchema(sql);
      this.statements.set(sql, (statement = { name: `stemflow_${digest([text])}`, text }));
    }
    const { name, text } = statement;
    return this.withStoreErrors(async () => (await on.query<SqlRow>({ name, text, values: values as unknown[] })).rows);
  }
}
