import { DueTable, isForVersion, type DueCondition } from '../sql/due-table';
import { withGuardedTransaction } from '../sql/guarded-transaction';
import { distinctStatesSql, pageQuery, valuesWithState } from '../sql/reads';
import { LISTED_ROW, type Statement } from '../sql/rows';
import {
  CHANGED_COLUMNS,
  CHANGED_REFERENCE,
  commitWrite,
  DEPENDENT_TABLES,
  removableQuery,
  type ChangedRow,
  type Write,
} from '../sql/writes';
import type { Change, Committed, DueWork, ListedRow, ListQuery, RemoveQuery } from '../store';
import type { Database, Query } from './database';
import { sqlStateOf } from './store-failure';

// How PostgreSQL runs the shared statements.

/** Another process took the idempotency key first, or, above READ COMMITTED, changed the row. */
const CONFLICT_SQL_STATES = ['23505', '40001'];

const foldedWrites = new Map<string, string>();

/** Runs the check and the parts as one statement, in one round trip. Gives nothing if the check changed no row. */
export async function runWrite(query: Query, { check, parts }: Write): Promise<ChangedRow | undefined> {
  let shape = check[0];
  const values = [...check[1]];
  for (const [partSql, partValues] of parts) {
    shape += partSql;
    values.push(...partValues);
  }
  let sql = foldedWrites.get(shape);
  if (sql === undefined) foldedWrites.set(shape, (sql = fold(check, parts)));

  try {
    const [row] = await query(sql, values);
    if (row === undefined) return undefined;
    const { id, revision, queued, handled } = row;
    return { id: Number(id), revision: Number(revision), queued: Number(queued), handled: Number(handled) };
  } catch (thrown) {
    if (CONFLICT_SQL_STATES.includes(sqlStateOf(thrown))) return undefined;
    throw thrown;
  }
}

/** Gives `WITH changed AS (check), part_0 AS (...), ...`, with the parameters numbered through. */
function fold([checkSql, checkValues]: Statement, parts: readonly Statement[]): string {
  const clauses = [`changed AS (${checkSql} RETURNING ${CHANGED_COLUMNS})`];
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

export function commit(database: Database, change: Change): Promise<Committed | false> {
  const commitOwnRows = async (query: Query): Promise<Committed | false> => {
    const changed = await runWrite(query, commitWrite(change));
    return changed !== undefined && { queued: changed.queued };
  };
  const { write } = change;
  if (write === undefined) return commitOwnRows(database.query);
  return database.transaction(async (query, client) => {
    const committed = await commitOwnRows(query);
    if (!committed) return false;
    await withGuardedTransaction(async (sql, parameters) => (await client.query<object>(sql, parameters)).rows, write);
    return committed;
  });
}

export function remove(database: Database, removeQuery: RemoveQuery): Promise<number> {
  const [removable, values] = removableQuery(removeQuery);
  // Separate statements, so that the later ones see the log entries of whoever had locked the rows before the first.
  return database.transaction(async (query) => {
    const sql = `DELETE FROM $schema.executions WHERE id = ANY (ARRAY(${removable} FOR UPDATE)) RETURNING id`;
    const ids = (await query(sql, values)).map(({ id }) => id);
    for (const table of DEPENDENT_TABLES) await query(`DELETE FROM $schema.${table} WHERE execution = ANY ($1)`, [ids]);
    return ids.length;
  });
}

// The index has a hash of `states`, since an index entry has a size limit.
const DISTINCT_STATES = distinctStatesSql((column) => `md5(${column})`);

export async function list(query: Query, listQuery: ListQuery): Promise<ListedRow[]> {
  const { tenantId, workflow, state } = listQuery;
  if (state === undefined) return (await query(...pageQuery(listQuery))).map(LISTED_ROW.read);

  const wanted = valuesWithState(state, await query(DISTINCT_STATES, [tenantId, workflow]));
  const [page, values] = pageQuery(listQuery, { condition: 'md5(states) = md5(wanted)' });
  const sql = `SELECT page.* FROM unnest($5::text[]) AS wanted, LATERAL (${page}) AS page ORDER BY execution_id LIMIT $4`;
  return (await query(sql, [...values, wanted])).map(LISTED_ROW.read);
}

export function dueExecutions(query: Query): DueWork {
  return new DueTable('executions', isForVersion, query);
}

/** Those that older workers have left for a newer one. */
export function awaitingExecutions(query: Query): DueWork {
  const condition: DueCondition = (workflow, bind) => `awaited_version IS NOT NULL AND ${isForVersion(workflow, bind)}`;
  return new DueTable('executions', condition, query);
}

/** Those at which no worker has begun a try, whatever version they need. */
export function unbegunExecutions(query: Query): DueWork {
  // Unlike NOT EXISTS, this is never planned as a join, which could read the whole backlog.
  return new DueTable('executions', () => '(SELECT 1 FROM $schema.tries WHERE execution = id) IS NULL', query);
}
