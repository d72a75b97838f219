import type Libsql from 'libsql';
import { TextDecoder, types } from 'node:util';
import { quote } from '../../values/describe-value';
import type { Connection } from './connection';
import { splitAtReturning, trimmedSql } from './sql-text';

// libsql cuts a text at its first NUL, and ends the process on one that is not UTF-8. So a user's statement is rewritten
// to give each text in hexadecimal, and the text is decoded here.

/** Runs a statement that gives rows, and gives their values as pg would. */
export function userRows(connection: Connection, sql: string, statement: Libsql.Statement, values: object): unknown[] {
  const names = columnNames(statement);
  const rewritten = withHexText(connection, trimmedSql(sql), names.length);
  const reader = rewritten === undefined ? statement : connection.prepareUncached(rewritten);
  const rows = reader.safeIntegers(true).raw(true).all(values) as unknown[][];
  const encoding = connection.get('SELECT encoding FROM pragma_encoding')?.encoding as string;
  const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });

  const read = (value: unknown, name: string): unknown => {
    // pg gives a bigint column as text too.
    if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
    if (types.isArrayBuffer(value)) return Buffer.from(value);
    if (typeof value !== 'string' || rewritten === undefined) return value;
    try {
      return decoder.decode(Buffer.from(value, 'hex'));
    } catch {
      throw new Error(`the column ${quote(name)} holds text that is not ${encoding}. Read it with CAST(... AS BLOB).`);
    }
  };
  return rows.map((row) => Object.fromEntries(names.map((name, index) => [name, read(row[index], name)])));
}

/** Gives nothing for `PRAGMA` and `EXPLAIN`, which cannot be part of another statement. */
function withHexText(connection: Connection, sql: string, columnCount: number): string | undefined {
  if (!/^(select|values|with|insert|replace|update|delete)\b/i.test(sql)) return undefined;
  const returning = splitAtReturning(sql);
  if (returning === undefined) return selectWithHexText(sql, columnCount);

  const { head, items } = returning;
  const allColumns = (): string[] =>
    columnNames(connection.prepareUncached(`${head} *`)).map((name) => `"${name.replaceAll('"', '""')}"`);
  const expressions = items.flatMap((item) => (item === '*' ? allColumns() : [item]));
  return `${head} ${expressions.map((item) => `(${selectWithHexText(`SELECT ${item}`, 1)})`).join(', ')}`;
}

/** `MATERIALIZED` has each value computed once, though it is named three times. */
function selectWithHexText(select: string, columnCount: number): string {
  const columns = Array.from({ length: columnCount }, (_, index) => `stemflow_${index}`);
  const values = columns.map((column) => `iif(typeof(${column}) = 'text', hex(${column}), ${column})`);
  return `WITH stemflow_rows (${columns.join()}) AS MATERIALIZED (${select}) SELECT ${values.join()} FROM stemflow_rows`;
}

function columnNames(statement: Libsql.Statement): string[] {
  return statement.columns().map(({ name }) => name);
}
