import type { SqlRow, Statement } from '../sql/rows';
import { CHANGED_COLUMNS, CHANGED_REFERENCE, type Write } from '../sql/writes';
import type { Query } from './database';
import { sqlStateOf } from './store-failure';

/** Another process took the idempotency key first. */
const UNIQUE_VIOLATION = '23505';

const foldedWrites = new Map<string, string>();

/** Runs the check and the parts as one statement, in one round trip. Gives nothing if the check changed no row. */
export async function runWrite(query: Query, write: Write): Promise<SqlRow | undefined> {
  const [shape, values] = flatten(write);
  let sql = foldedWrites.get(shape);
  if (sql === undefined) foldedWrites.set(shape, (sql = fold(write)));

  try {
    return (await query(sql, values))[0];
  } catch (thrown) {
    if (sqlStateOf(thrown) === UNIQUE_VIOLATION) return undefined;
    throw thrown;
  }
}

/** A text that is the same for writes of the same SQL, and all the values in order. */
export function flatten({ check, parts, returning = '' }: Write): Statement {
  let shape = check[0] + returning;
  const values = [...check[1]];
  for (const [partSql, partValues] of parts) {
    shape += partSql;
    values.push(...partValues);
  }
  return [shape, values];
}

/** Gives `WITH changed AS (check), part_0 AS (...), ...`, with the parameters numbered through. */
function fold({ check: [checkSql, checkValues], parts, returning = CHANGED_COLUMNS }: Write): string {
  const clauses = [`changed AS (${checkSql} RETURNING ${returning})`];
  let offset = checkValues.length;
  for (const [index, [sql, values]] of parts.entries()) {
    const renumbered = sql.replace(/\$(\d+)/g, (_, number: string) => `$${offset + Number(number)}`);
    clauses.push(`part_${index} AS (${dependOnChanged(renumbered)})`);
    offset += values.length;
  }
  return `WITH ${clauses.join(', ')} SELECT * FROM changed`;
}

/** When `changed` is empty, an insert selects no row, and an update or delete compares with NULL and matches none. */
function dependOnChanged(part: string): string {
  const insert = part.replace(/\bVALUES \((.*)\)$/s, 'SELECT $1 FROM changed');
  if (insert !== part) return insert.replace(CHANGED_REFERENCE, 'changed.$1');
  return part.replace(CHANGED_REFERENCE, '(SELECT $1 FROM changed)');
}
