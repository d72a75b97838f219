import { nextTurn } from '../../async/real-time';
import type { SqlRow, SqlValue, Statement } from './rows';

export type Read = (statement: Statement) => Promise<SqlRow[]>;

/** A query whose result may be far larger than memory. */
export interface PagedQuery {
  /** A table and a condition: `t WHERE …`. */
  readonly from: string;
  readonly values: readonly SqlValue[];
  /** Columns of whole numbers, in the order of an index. */
  readonly key: readonly string[];
  /** The rows begin after this key. */
  readonly after: readonly number[];
  /** Short columns besides the key. */
  readonly columns?: readonly string[];
  /** Long columns by the name that they get, each with the table and condition that find it for the row `r`. */
  readonly texts: Readonly<Record<string, readonly [column: string, from: string]>>;
}

const MOST_ROWS = 200;
const MOST_BYTES = 1_000_000;

/**
 * Reads in pages that are bounded in rows and in bytes. Each is one statement, so no transaction stays open. Both
 * databases know the length of a text without reading it.
 */
export async function* rowsOf(read: Read, query: PagedQuery): AsyncGenerator<SqlRow> {
  const sql = pageSql(query);
  for (let { after } = query; ;) {
    const rows = await read([sql, [...query.values, ...after]]);
    // SQLite's reads are synchronous, and would keep timers and signals waiting.
    await nextTurn();
    // Not in SQL, where sorting could write the texts to a temporary file.
    rows.sort((a, b) => Number(a.ordinal) - Number(b.ordinal));
    yield* rows;
    const last = rows.at(-1);
    if (last === undefined || (rows.length === Number(last.candidates) && rows.length < MOST_ROWS)) return;
    after = query.key.map((column) => Number(last[column]));
  }
}

function pageSql({ from, values, key, columns = [], texts }: PagedQuery): string {
  const order = key.join(', ');
  const after = key.map((_, index) => `$${values.length + index + 1}`).join(', ');
  const sizes = Object.values(texts).map(
    ([column, source]) => `coalesce((SELECT octet_length(${column}) FROM ${source}), 0)`,
  );
  const selected = Object.entries(texts).map(
    ([name, [column, source]]) => `(SELECT ${column} FROM ${source}) AS ${name}`,
  );
  return `
    WITH next_rows AS (
      SELECT ${[...key, ...columns].join(', ')} FROM ${from} AND (${order}) > (${after}) ORDER BY ${order} LIMIT ${MOST_ROWS}
    ), measured AS (
      SELECT r.*, count(*) OVER () AS candidates, row_number() OVER earlier AS ordinal,
        sum(${sizes.join(' + ')}) OVER earlier AS bytes_before
      FROM next_rows r WINDOW earlier AS (ORDER BY ${order} ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
    )
    SELECT r.*, ${selected.join(', ')} FROM measured r WHERE coalesce(bytes_before, 0) < ${MOST_BYTES}`;
}
