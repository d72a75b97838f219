import type Libsql from 'libsql';
import { pathToFileURL } from 'node:url';
import { realTime, sleep } from '../../async/real-time';
import { requireOptional } from '../../errors/require-optional';
import { WorkflowError } from '../../errors/workflow-error';
import { quote } from '../../values/describe-value';
import { messageOf } from '../../values/thrown';
import type { SqlRow, SqlValue } from '../sql/rows';

/** The failures that a user can act on. They go by SQLite's messages, since libsql does not always give a code. */
const CAUSES: readonly (readonly [RegExp, string])[] = [
  [/database is locked|table is locked/, 'another connection has kept it locked for too long'],
  [/disk is full/, 'the disk is full'],
  [/malformed|not a database/, 'it is corrupt, or not a SQLite database'],
  [/readonly database/, 'it cannot be written to'],
  [/unable to open/i, 'it cannot be opened. Does its folder exist, and may this user write there?'],
];

/** SQLite has no schemas, so the tables have a prefix. Its numbered parameters are `?1`, `?2` and so on. */
function inSqliteDialect(sql: string): string {
  return sql.replaceAll('$schema.', 'stemflow_').replace(/\$(?=\d)/g, '?');
}

/** A statement that gives its rows as arrays. libsql takes twice as long to make objects of them as we do. */
interface Prepared {
  readonly statement: Libsql.Statement;
  readonly columns: readonly string[];
}

function rowOf(cells: unknown, columns: readonly string[]): SqlRow {
  const row: Record<string, unknown> = {};
  columns.forEach((name, index) => (row[name] = (cells as unknown[])[index]));
  return row;
}

/** One libsql connection, with its statements prepared once. All of it is synchronous. */
export class Connection {
  readonly label: string;
  private readonly database: Libsql.Database;
  private readonly statements = new Map<string, Prepared>();

  constructor(
    path: string,
    private readonly busyTimeout: number,
    { readOnly = false } = {},
  ) {
    this.label = `The SQLite file ${quote(path)}`;
    const Database = requireOptional('libsql', 'SqliteStore', () => require('libsql') as typeof Libsql);
    try {
      // libsql ignores its option `readonly`.
      this.database = new Database(readOnly ? `${pathToFileURL(path).href}?mode=ro` : path);
    } catch (thrown) {
      throw this.failure(thrown);
    }
  }

  get inTransaction(): boolean {
    return this.database.inTransaction;
  }

  exec(sql: string): void {
    this.database.exec(sql);
  }

  /** Gives the number of rows changed. */
  run(sql: string, values: readonly SqlValue[] = []): number {
    return this.withPrepared(sql, ({ statement }) => statement.run(values).changes);
  }

  get(sql: string, values: readonly SqlValue[] = []): SqlRow | undefined {
    return this.withPrepared(sql, ({ statement, columns }) => {
      const cells = statement.get(values);
      return cells === undefined ? undefined : rowOf(cells, columns);
    });
  }

  all(sql: string, values: readonly SqlValue[] = []): SqlRow[] {
    return this.withPrepared(sql, ({ statement, columns }) =>
      statement.all(values).map((cells) => rowOf(cells, columns)),
    );
  }

  /** For a user's SQL. It is not cached, since a user may write any number of different statements. */
  prepareUncached(sql: string): Libsql.Statement {
    return this.database.prepare(sql);
  }

  /** Tries again while another process has the lock. SQLite's own `busy_timeout` would stop the event loop meanwhile. */
  async retryWhileLocked<T>(work: () => T): Promise<T> {
    for (let deadline: number | undefined; ;) {
      try {
        return work();
      } catch (thrown) {
        deadline ??= realTime.now() + this.busyTimeout;
        if (!/database is locked/.test(messageOf(thrown)) || realTime.now() >= deadline) throw this.failure(thrown);
      }
      await sleep(1 + Math.random() * 4);
    }
  }

  failure(cause: unknown): WorkflowError {
    if (cause instanceof WorkflowError) return cause;
    const message = messageOf(cause);
    const known = CAUSES.find(([pattern]) => pattern.test(message))?.[1];
    return new WorkflowError(
      'store_failed',
      `${this.label} failed: ${known === undefined ? message : `${known} (${message})`}`,
      { cause },
    );
  }

  close(): void {
    this.statements.clear();
    this.database.close();
  }

  private withPrepared<T>(sql: string, work: (prepared: Prepared) => T): T {
    let prepared = this.statements.get(sql);
    if (prepared === undefined) {
      const statement = this.database.prepare(inSqliteDialect(sql));
      const columns = statement.columns().map(({ name }) => name);
      this.statements.set(sql, (prepared = { statement: columns.length > 0 ? statement.raw() : statement, columns }));
    }
    try {
      return work(prepared);
    } catch (thrown) {
      // libsql does not reset a statement that failed, and it would fail again.
      this.statements.delete(sql);
      throw thrown;
    }
  }
}
