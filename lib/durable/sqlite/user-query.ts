import { isDate } from '../../values/built-in';
import { describeValue } from '../../values/describe-value';
import type { Connection } from './connection';
import { maskedSql } from './sql-text';
import { userRows } from './user-rows';

/** One statement of a user's, inside the writer's transaction. */
export function userQuery(connection: Connection, sql: string, parameters: unknown[]): unknown[] {
  // After some failures SQLite rolls back by itself, and a further statement would commit on its own.
  if (!connection.inTransaction) throw new Error('the transaction has ended.');
  requireNumberedParameters(maskedSql(sql), parameters.length);
  const statement = connection.prepareUncached(sql);
  // To SQLite, `$1` is the parameter named 1.
  const values = Object.fromEntries(parameters.map((value, index) => [index + 1, bindable(value)]));
  if (statement.columns().length > 0) return userRows(connection, sql, statement, values);
  statement.run(values);
  return [];
}

/** libsql ends the process on a `?`, and binds NULL to any other parameter that it is not given. */
function requireNumberedParameters(bare: string, count: number): void {
  const other = /\?|(?<![\w$])(?:[@#]\w+|\$(?![1-9]\d*\b(?!\())\w*)|:\w+/.exec(bare);
  if (other !== null) throw new Error(`write parameters as $1, $2 and so on, not as ${other[0]}.`);
  const highest = Math.max(0, ...Array.from(bare.matchAll(/\$(\d+)/g), ([, number]) => Number(number)));
  if (highest !== count) throw new Error(`the statement takes ${highest} parameters, and was given ${count}.`);
}

/** libsql ends the process on a value that it cannot bind. Other values are converted as pg converts them. */
function bindable(value: unknown): unknown {
  if (value === undefined || value === null) return null;
  if (typeof value === 'boolean') return BigInt(value);
  if (isDate(value)) return value.toISOString();
  if (ArrayBuffer.isView(value)) return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
  if (typeof value === 'object') return JSON.stringify(value);
  // libsql binds every number as a float, which a text column would keep as '1.0'.
  if (Number.isSafeInteger(value)) return BigInt(value as number);
  if (typeof value === 'string' || (typeof value === 'number' && !Number.isNaN(value))) return value;
  if (typeof value === 'bigint' && BigInt.asIntN(64, value) === value) return value;
  throw new Error(`SQLite cannot store ${describeValue(value)}.`);
}
