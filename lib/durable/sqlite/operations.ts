import { commitAll, isAlone, type Transaction } from '../sql/commit-all';
import { DueTable, isFreeExecution, isFreeInvocation } from '../sql/due-table';
import { withGuardedTransaction } from '../sql/guarded-transaction';
import { crossTenantPageQuery, distinctStatesSql, pageQuery, valuesWithState } from '../sql/reads';
import { LISTED_ROW, type SqlRow, type SqlValue, type Statement } from '../sql/rows';
import type { SqlAccess } from '../sql/sql-access';
import { CHANGED_COLUMNS, CHANGED_REFERENCE, dependentDeletes, removableQuery, type Write } from '../sql/writes';
import type { CrossTenantListQuery, DueWork, ListedRow, ListQuery, RemoveQuery, WorkKind } from '../store';
import type { Connection } from './connection';
import type { Database } from './database';
import { userQuery } from './user-query';

// How SQLite runs the shared statements. Writes run in the writer's transaction, so no other process comes between.

/** Runs the check and then each part. Gives the row that the check changed, if it changed one. */
export function runWrite(
  connection: Connection,
  { check, parts, expected, returning = CHANGED_COLUMNS }: Write,
): SqlRow | undefined {
  const [sql, values] = check;
  const changed = expected
    ? connection.run(sql, values) > 0 && expected
    : connection.all(`${sql} RETURNING ${returning}`, values)[0];
  if (!changed) return undefined;
  for (const part of parts) connection.run(...bindChanged(part, changed));
  return changed;
}

const rewrittenParts = new Map<string, { readonly sql: string; readonly columns: string[] }>();

/** Turns `$id` and the like into further parameters, after the part's own. */
function bindChanged([part, values]: Statement, changed: SqlRow): Statement {
  let rewritten = rewrittenParts.get(part);
  if (rewritten === undefined) {
    const columns: string[] = [];
    const sql = part.replace(CHANGED_REFERENCE, (_, name: string) => `$${values.length + columns.push(name)}`);
    rewrittenParts.set(part, (rewritten = { sql, columns }));
  }
  return [rewritten.sql, [...values, ...rewritten.columns.map((column) => changed[column] as SqlValue)]];
}

export const indexedBy = (index: string): string => `INDEXED BY stemflow_${index}`;

export function sqlAccess(opened: () => Database, onDispatch: () => void): SqlAccess {
  return {
    read: (statement) => opened().read((connection) => connection.all(...statement)),
    change: (statement) => opened().write((connection) => connection.all(...statement)),
    async write(own, alongside = {}) {
      if (isAlone(alongside)) return opened().write((connection) => runWrite(connection, own));
      const changed = await opened().write((connection) => {
        const tx: Transaction = {
          run: (write) => runWrite(connection, write),
          runUsers: (write) =>
            withGuardedTransaction((sql, parameters) => userQuery(connection, sql, parameters), write),
        };
        return commitAll(tx, own, alongside);
      }, true);
      if (alongside.dispatches?.length) onDispatch();
      return changed;
    },
    rowsOf: (parameter) => `json_each(${parameter})`,
    indexedBy,
    deleteEach: (table, parameter, condition) =>
      `DELETE FROM ${table} WHERE rowid IN (SELECT p.rowid FROM json_each(${parameter}) r CROSS JOIN ${table} p WHERE ${condition})`,
  };
}

export function remove(connection: Connection, query: RemoveQuery): number {
  const ids = connection.all(...removableQuery(query)).map(({ id }) => Number(id));
  for (const id of ids) {
    for (const sql of [...dependentDeletes('= $1'), 'DELETE FROM $schema.leases WHERE execution = $1'])
      connection.run(sql, [id]);
    connection.run('DELETE FROM $schema.executions WHERE id = $1', [id]);
  }
  return ids.length;
}

const DISTINCT_STATES = distinctStatesSql((column) => column);

export function list(connection: Connection, query: ListQuery): ListedRow[] {
  const { tenantId, workflow, state, limit } = query;
  const indexHint = indexedBy('parked');
  if (state === undefined) return connection.all(...pageQuery(query, { indexHint })).map(LISTED_ROW.read);

  const [page, values] = pageQuery(query, { indexHint, condition: 'states = $5' });
  return inOneSnapshot(connection, () =>
    valuesWithState(state, connection.all(DISTINCT_STATES, [tenantId, workflow]))
      .flatMap((states) => connection.all(page, [...values, states]).map(LISTED_ROW.read))
      .sort((a, b) => Buffer.compare(Buffer.from(a.executionId), Buffer.from(b.executionId)))
      .slice(0, limit),
  );
}

const ALL_DISTINCT_STATES = `SELECT DISTINCT states FROM $schema.executions ${indexedBy('by_states')} WHERE workflow = $1`;

export function listAcrossTenants(connection: Connection, query: CrossTenantListQuery): ListedRow[] {
  const { workflow, state } = query;
  const [page, values] = crossTenantPageQuery(query, 'states IN (SELECT value FROM json_each($5))', indexedBy);
  if (state === undefined) return connection.all(page, values).map(LISTED_ROW.read);
  return inOneSnapshot(connection, () => {
    const wanted = valuesWithState(state, connection.all(ALL_DISTINCT_STATES, [workflow]));
    return connection.all(page, [...values, JSON.stringify(wanted)]).map(LISTED_ROW.read);
  });
}

/** Otherwise an execution that moves between two of the queries would be listed twice or not at all. */
function inOneSnapshot<T>(connection: Connection, read: () => T): T {
  connection.exec('BEGIN');
  try {
    return read();
  } finally {
    if (connection.inTransaction) connection.exec('ROLLBACK');
  }
}

export function dueWork(kind: WorkKind, sql: SqlAccess): DueWork {
  const read = (...statement: Statement): Promise<SqlRow[]> => sql.read(statement);
  return kind === 'events'
    ? new DueTable('executions', isFreeExecution, read)
    : new DueTable('invocations', isFreeInvocation, read);
}
