import type { WorkflowError } from '../../errors/workflow-error';
import { commitAll, isAlone, keysTouchedBy, type Transaction } from '../sql/commit-all';
import { DueTable, isForVersion, isFreeExecution, isFreeInvocation, type DueCondition } from '../sql/due-table';
import { withGuardedTransaction } from '../sql/guarded-transaction';
import { crossTenantPageQuery, distinctStatesSql, pageQuery } from '../sql/reads';
import { keyValues, LISTED_ROW, type SqlRow, type Statement } from '../sql/rows';
import type { SqlAccess } from '../sql/sql-access';
import { dependentDeletes, removableQuery, type Write } from '../sql/writes';
import type { Alongside, CrossTenantListQuery, DueWork, ListedRow, ListQuery, RemoveQuery, WorkKind } from '../store';
import type { Batches } from './batches';
import type { Connection } from './connection';
import type { Database, Query } from './database';
import { runWrite } from './run-write';
import { sqlStateOf } from './store-failure';
import { userQuery } from './user-query';

// How PostgreSQL runs the shared statements.

const DEADLOCK = '40P01';

export function sqlAccess(opened: () => { database: Database; batches: Batches }): SqlAccess {
  const run = async (statement: Statement): Promise<SqlRow[]> => opened().database.query(...statement);
  return {
    read: run,
    change: run,
    write: async (own, alongside = {}) =>
      isAlone(alongside) ? opened().batches.write(own) : commit(opened().database, own, alongside),
    rowsOf: (parameter) => `json_array_elements(${parameter}::json)`,
    indexedBy: () => '',
    // OFFSET keeps the planner from a join that reads all of the table's rows for each commit.
    deleteEach: (table, parameter, condition) => `
      DELETE FROM ${table} WHERE ctid = ANY (ARRAY(
        SELECT found.ctid FROM json_array_elements(${parameter}::json) r,
          LATERAL (SELECT p.ctid FROM ${table} p WHERE ${condition} OFFSET 0) found))`,
  };
}

async function commit(database: Database, own: Write, alongside: Alongside): Promise<SqlRow | undefined> {
  for (;;) {
    try {
      const changed = await database.transaction(
        async (query, connection) => (await commitOn(query, connection, own, alongside)) ?? false,
      );
      return changed || undefined;
    } catch (thrown) {
      // Rows that do not exist cannot be locked in order, so two commits that start the same ids can still deadlock.
      if ((thrown as WorkflowError).code !== 'store_failed' || sqlStateOf(thrown) !== DEADLOCK) throw thrown;
    }
  }
}

/** Every commit locks executions before invocations, and several in the order of their ids. So no two wait for each other. */
const LOCK_EXECUTIONS = `
  SELECT FROM $schema.executions WHERE id = ANY (ARRAY(
    SELECT (SELECT id FROM $schema.executions WHERE tenant_id = k ->> 0 AND workflow = k ->> 1 AND execution_id = k ->> 2)
    FROM json_array_elements($1::json) AS k
  )) ORDER BY id FOR UPDATE`;

/** A write with all that goes with it, in an open transaction. */
export function commitOn(
  query: Query,
  connection: Connection,
  own: Write,
  alongside: Alongside,
): Promise<SqlRow | undefined> {
  const tx: Transaction = {
    run: (write) => runWrite(query, write),
    runUsers: (write) => withGuardedTransaction((sql, parameters) => userQuery(connection, sql, parameters), write),
  };
  const lockAndCommit = async (): Promise<SqlRow | undefined> => {
    const keys = keysTouchedBy(alongside.dispatches);
    if (keys.length > 0) await query(LOCK_EXECUTIONS, [JSON.stringify(keys.map(keyValues))]);
    return commitAll(tx, own, alongside);
  };
  // A row's lock can hang too, and so can a statement that the write did not await.
  return alongside.call?.race(lockAndCommit()) ?? lockAndCommit();
}

export function remove(database: Database, removeQuery: RemoveQuery): Promise<number> {
  const [removable, values] = removableQuery(removeQuery);
  // Workers that remove at the same time take different rows, and none waits for another.
  const lock = removeQuery.tenantId === null ? 'FOR UPDATE SKIP LOCKED' : 'FOR UPDATE';
  // Separate statements, so that the later ones see the log entries of whoever had locked the rows before the first.
  return database.transaction(async (query) => {
    const sql = `DELETE FROM $schema.executions WHERE id = ANY (ARRAY(${removable} ${lock})) RETURNING id`;
    const ids = (await query(sql, values)).map(({ id }) => id);
    for (const each of dependentDeletes('= ANY ($1)')) await query(each, [ids]);
    return ids.length;
  });
}

// The index has a hash of `states`, since an index entry has a size limit.
const DISTINCT_STATES = distinctStatesSql((column) => `md5(${column})`);
// Names are compared as JSON, since not every name can be text in PostgreSQL.
export const hasState = (parameter: string): string =>
  `${parameter} IN (SELECT name::text FROM json_array_elements(states::json) AS name)`;
const HAS_STATE = hasState('$5');
const VALUES_WITH_STATE = `SELECT states FROM (${DISTINCT_STATES}) AS distinct_states WHERE ${HAS_STATE}`;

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

export async function listAcrossTenants(query: Query, listQuery: CrossTenantListQuery): Promise<ListedRow[]> {
  const { state } = listQuery;
  // The search for the text spares most rows the parsing.
  const [page, values] = crossTenantPageQuery(listQuery, `strpos(states, $5) > 0 AND ${HAS_STATE}`);
  return (await query(page, state === undefined ? values : [...values, JSON.stringify(state)])).map(LISTED_ROW.read);
}

export function dueWork(kind: WorkKind, query: Query): DueWork {
  return kind === 'events' ? new DueTable('executions', isFreeExecution, query) : freeInvocations(query);
}

/** What older workers have left for a newer one. */
export function awaitingWork(kind: WorkKind, query: Query): DueWork {
  if (kind === 'invocations') return freeInvocations(query);
  const condition: DueCondition = (workflow, bind) => `awaited_version IS NOT NULL AND ${isForVersion(workflow, bind)}`;
  return new DueTable('executions', condition, query);
}

function freeInvocations(query: Query): DueWork {
  return new DueTable('invocations', isFreeInvocation, query);
}
