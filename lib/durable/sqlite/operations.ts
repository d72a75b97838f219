import { DueTable, isForVersion, type DueCondition } from '../sql/due-table';
import { distinctStatesSql, pageQuery, valuesWithState } from '../sql/reads';
import { BY_KEY, keyValues, LISTED_ROW, type Statement } from '../sql/rows';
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
import type { Database } from './database';

// How SQLite runs the shared statements. Writes run in the writer's transaction, so no other process comes between.

const READ_CHANGED = `SELECT ${CHANGED_COLUMNS} FROM $schema.executions WHERE ${BY_KEY}`;

/** Runs the check and then each part. Gives nothing if the check changed no row. */
export function runWrite(connection: Connection, { key, check, parts, expected }: Write): ChangedRow | undefined {
  if (connection.run(...check) === 0) return undefined;
  const changed = expected ?? (connection.get(READ_CHANGED, keyValues(key)) as ChangedRow);
  for (const part of parts) connection.run(...bindChanged(part, changed));
  return changed;
}

const rewrittenParts = new Map<string, { readonly sql: string; readonly columns: (keyof ChangedRow)[] }>();

/** Turns `$id` and the like into further parameters, after the part's own. */
function bindChanged([part, values]: Statement, changed: ChangedRow): Statement {
  let rewritten = rewrittenParts.get(part);
  if (rewritten === undefined) {
    const columns: (keyof ChangedRow)[] = [];
    const sql = part.replace(
      CHANGED_REFERENCE,
      (_, name: keyof ChangedRow) => `$${values.length + columns.push(name)}`,
    );
    rewrittenParts.set(part, (rewritten = { sql, columns }));
  }
  return [rewritten.sql, [...values, ...rewritten.columns.map((column) => changed[column])]];
}

export function commit(connection: Connection, change: Change): Committed | false {
  const changed = runWrite(connection, commitWrite(change));
  // The poller looks again after each drain, so it is not worth a read to count events that came meanwhile.
  return changed !== undefined && { queued: changed.queued };
}

export function remove(connection: Connection, query: RemoveQuery): number {
  const ids = connection.all(...removableQuery(query)).map(({ id }) => Number(id));
  for (const id of ids) {
    for (const table of [...DEPENDENT_TABLES, 'leases'])
      connection.run(`DELETE FROM $schema.${table} WHERE execution = $1`, [id]);
    connection.run('DELETE FROM $schema.executions WHERE id = $1', [id]);
  }
  return ids.length;
}

const DISTINCT_STATES = distinctStatesSql((column) => column);

export function list(connection: Connection, query: ListQuery): ListedRow[] {
  const { tenantId, workflow, state, parked, limit } = query;
  const indexHint = parked ? 'INDEXED BY stemflow_parked' : '';
  if (state === undefined) return connection.all(...pageQuery(query, { indexHint })).map(LISTED_ROW.read);

  const [page, values] = pageQuery(query, { indexHint, condition: 'states = $5' });
  // One snapshot, or an execution that moves between two pages would be listed twice or not at all.
  connection.exec('BEGIN');
  try {
    return valuesWithState(state, connection.all(DISTINCT_STATES, [tenantId, workflow]))
      .flatMap((states) => connection.all(page, [...values, states]).map(LISTED_ROW.read))
      .sort((a, b) => Buffer.compare(Buffer.from(a.executionId), Buffer.from(b.executionId)))
      .slice(0, limit);
  } finally {
    if (connection.inTransaction) connection.exec('ROLLBACK');
  }
}

/** Leaves out executions that a worker has leased. Leases go by the machine's time, not the engine's clock. */
const isFree: DueCondition = (workflow, bind) => `
  ${isForVersion(workflow, bind)}
  AND NOT EXISTS (SELECT 1 FROM $schema.leases WHERE execution = id AND until > ${bind(Date.now())})`;

export function dueExecutions(read: Database['read']): DueWork {
  return new DueTable('executions', isFree, (sql, values) => read((connection) => connection.all(sql, values)));
}
