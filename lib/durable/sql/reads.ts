import type { CrossTenantListQuery, ExecutionKey, ListQuery, Loaded, Store } from '../store';
import { BY_KEY, EXECUTION_ROW, keyValues, LISTED_ROW, TRY_ROW, type SqlRow, type Statement } from './rows';

// The queries of both stores. Where the databases differ, a function takes the differing piece of SQL.

export const WITH_TRY = 'LEFT JOIN $schema.tries t ON t.execution = id';
const LOAD = `SELECT ${EXECUTION_ROW.columns} FROM $schema.executions WHERE ${BY_KEY}`;
const LOAD_WITH_CLAIM = `
  SELECT ${EXECUTION_ROW.columns}, fingerprint,
    (SELECT entry FROM $schema.log l WHERE l.execution = id AND l.number = c.number) AS entry
  FROM $schema.executions LEFT JOIN $schema.claims c ON c.execution = id AND key = $4 WHERE ${BY_KEY}`;
const LOAD_WITH_HEAD = `
  SELECT ${EXECUTION_ROW.columns}, ${TRY_ROW.columns},
    (SELECT message FROM $schema.inbox i WHERE i.execution = id AND position = handled + 1) AS head
  FROM $schema.executions ${WITH_TRY} WHERE ${BY_KEY}`;

export function loadQuery(key: ExecutionKey, { claim, head }: Parameters<Store['load']>[1] = {}): Statement {
  if (claim !== undefined) return [LOAD_WITH_CLAIM, [...keyValues(key), claim]];
  return [head ? LOAD_WITH_HEAD : LOAD, keyValues(key)];
}

export function loadedFrom(found: SqlRow | undefined): Loaded | undefined {
  if (found === undefined) return undefined;
  const { fingerprint, entry, head } = found;
  const prior = typeof fingerprint === 'string' ? { fingerprint, entry: entry as string | null } : undefined;
  const lastTry = typeof found.item === 'string' ? TRY_ROW.read(found) : undefined;
  return { row: EXECUTION_ROW.read(found), prior, head: typeof head === 'string' ? head : undefined, lastTry };
}

const LOG = `
  SELECT number, entry FROM $schema.log
  WHERE execution = (SELECT id FROM $schema.executions WHERE ${BY_KEY}) AND number > $4 ORDER BY number LIMIT $5`;

export function logQuery(key: ExecutionKey, after: number, limit: number): Statement {
  return [LOG, [...keyValues(key), after, limit]];
}

export function logEntryFrom({ number, entry }: SqlRow): { number: number; entry: string } {
  return { number: Number(number), entry: entry as string };
}

/**
 * One page of executions, with the limit in `$4`. It ignores `query.state`: to list by state, a store reads a page for
 * each of `valuesWithState`, and merges them. `condition` may use parameters from `$5` on.
 */
export function pageQuery(query: ListQuery, { condition = 'TRUE', indexHint = '' } = {}): Statement {
  const { tenantId, workflow, parked, after, limit } = query;
  const later = 'tenant_id = $1 AND workflow = $2 AND execution_id > $3 AND trouble IS NOT NULL';
  const parkedIds = `
    SELECT execution_id FROM $schema.executions ${indexHint} WHERE ${later} AND retry_at IS NULL
    UNION SELECT execution_id FROM $schema.invocations WHERE ${later}
    ${query.state === undefined ? 'ORDER BY execution_id LIMIT $4' : ''}`;
  const sql = `
    SELECT ${LISTED_ROW.columns} FROM $schema.executions ${WITH_TRY}
    WHERE tenant_id = $1 AND workflow = $2 AND execution_id > $3 AND ${condition}
      ${parked ? `AND execution_id IN (${parkedIds})` : ''}
    ORDER BY execution_id LIMIT $4`;
  return [sql, [tenantId, workflow, after, limit]];
}

/**
 * One page of all tenants' executions. For `query.state` the store gives `hasState`, which may use the parameter `$5`.
 * No index begins with the workflow, since each send would have to keep it up. So this passes over other workflows' entries.
 */
export function crossTenantPageQuery(
  { workflow, state, parked, after, limit }: CrossTenantListQuery,
  hasState: string,
  indexedBy: (index: string) => string = () => '',
): Statement {
  // With `workflow = $2`, SQLite would sort each tenant's rows although the index has them in order.
  const later = 'workflow BETWEEN $2 AND $2 AND (tenant_id, workflow, execution_id) > ($1, $2, $3)';
  const order = 'ORDER BY tenant_id, workflow, execution_id';
  const parkedIds = `
    SELECT id FROM $schema.executions ${indexedBy('parked')} WHERE ${later} AND trouble IS NOT NULL AND retry_at IS NULL
    UNION SELECT execution FROM $schema.invocations WHERE ${later} AND trouble IS NOT NULL`;
  const ids = `
    SELECT id FROM $schema.executions ${state === undefined || parked ? '' : indexedBy('by_states')}
    WHERE ${parked ? `id IN (${parkedIds})` : later} ${state === undefined ? '' : `AND ${hasState}`} ${order} LIMIT $4`;
  const sql = `SELECT ${LISTED_ROW.columns} FROM $schema.executions ${WITH_TRY} WHERE id IN (${ids}) ${order}`;
  return [sql, [after[0], workflow, after[1], limit]];
}

/**
 * The distinct values of `states` for the tenant `$1` and the workflow `$2`. It skips through the index from one value
 * to the next, so it costs one look-up a value. `indexed` gives the expression that the store's index has for a column.
 */
export function distinctStatesSql(indexed: (column: string) => string): string {
  const first = (condition: string): string => `
    SELECT states FROM $schema.executions WHERE tenant_id = $1 AND workflow = $2 AND ${condition}
    ORDER BY ${indexed('states')} LIMIT 1`;
  return `
    WITH RECURSIVE found (states) AS (
      SELECT (${first(`${indexed('states')} > ''`)})
      UNION ALL
      SELECT (${first(`${indexed('states')} > ${indexed('found.states')}`)}) FROM found WHERE states IS NOT NULL
    )
    SELECT states FROM found WHERE states IS NOT NULL`;
}

/** Of the distinct values of `states`, those in which `state` is active. */
export function valuesWithState(state: string, distinct: readonly SqlRow[]): string[] {
  return distinct
    .map(({ states }) => states as string)
    .filter((states) => (JSON.parse(states) as string[]).includes(state));
}
