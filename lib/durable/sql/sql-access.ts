import type { Alongside } from '../store';
import type { SqlRow, Statement } from './rows';
import type { Write } from './writes';

/** How a store runs the statements that both stores share. */
export interface SqlAccess {
  read(statement: Statement): Promise<SqlRow[]>;
  /** For one statement that writes, and may return rows. */
  change(statement: Statement): Promise<SqlRow[]>;
  /** Commits a write, and what goes with it, whole or not at all. Gives the row that the check changed, if any. */
  write(write: Write, alongside?: Alongside): Promise<SqlRow | undefined>;
  /** SQL for a table that has each item of a parameter's JSON list as its column `value`. */
  rowsOf(parameter: string): string;
  /** SQL after a table's name that makes a query use this index, in a database that would choose badly. */
  indexedBy(index: string): string;
  /** SQL that deletes the rows `p` of a table that match any item `r` of such a list, with one look-up for each item. */
  deleteEach(table: string, parameter: string, condition: string): string;
}

/** A query for the numbers of a parameter that `numberRows` has made. */
export function numbersIn(sql: SqlAccess, parameter: string): string {
  return `SELECT CAST(r.value ->> 0 AS bigint) FROM ${sql.rowsOf(parameter)} r`;
}

export function numberRows(numbers: readonly number[]): string {
  return JSON.stringify(numbers.map((number) => [number]));
}
