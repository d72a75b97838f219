import { DueTable, isForVersion, type DueCondition } from '../sql/due-table';
import { withGuardedTransaction } from '../sql/guarded-transaction';
import { distinctStatesSql, pageQuery } from '../sql/reads';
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
import type { Connection } from './connection';
import type { Database, Query } from './database';
import { sqlStateOf } from './store-failure';
import { userQuery } from './user-query';

// How PostgreSQL runs the shared statements.

/** Another process took the idempotency key first. */
const UNIQUE_VIOLATION = '23505';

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
    if (sqlStateOf(thrown) === UNIQUE_VIOLATION) return undefined;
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
  const { write, call } = change;
  if (write === undefined) return commitOwnRows(database.query);
  const commitAll = async (query: Query, connection: Connection): Promise<Committed | false> => {
    const committed = await commitOwnRows(query);
    if (committed) await withGuardedTransaction((sql, parameters) => userQuery(connection, sql, parameters), write);
    return committed;
  };
  // The row's lock can hang too, and so can a statement that the write did not await.
  return database.transaction(
    (query, connection) => call?.race(commitAll(query, connection)) ?? commitAll(query, connection),
  );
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
// Names are compared as JSON, since not every name can be text in PostgreSQL.
const VALUES_WITH_STATE = `
  SELECT states FROM (${DISTINCT_STATES}) AS distinct_states
  WHERE $5 IN (SELECT name::text FROM json_array_elements(states::json) AS name)`;

export async function list(query: Query, listQuery: ListQuery): Promise<ListedRow[]> {
  const { state } = listQuery;
  if (state === undefined) return (await query(...pageQuery(listQuery))).map(LISTED_ROW.read);

  const [page, values] = pageQuery(listQuery, { condition: 'md5(states) = md5(wanted)' });
  // One statement has one snapshot, so an execution that moves from one value to another is found under one of them.
  const sql = `
    SELECT page.* FROM unnest(ARRAY(${VALUES_WITH_STATE})) AS wanted, LATERAL (${page}) AS page
    ORDER BY execution_id LIMIT $4`;
  return (await query(sql, [...values, JSON.stringify(state)])).map(LISTED_ROW.read);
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
