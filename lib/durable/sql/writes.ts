import type { Change, Claim, ExecutionKey, ExecutionRow, Note, RemoveQuery, Try } from '../store';
import { commandParts } from './commands';
import { BY_KEY, isOfTenant, keyValues, STATE_COLUMNS, stateValues, type Statement } from './rows';

/**
 * What one commit or enqueue stores, whole or not at all. PostgreSQL folds it into one statement, and SQLite runs the
 * statements one after the other.
 */
export interface Write {
  /** Changes the row of an execution, or of an invocation. If it changes no row, as on a conflict, no part has any effect. */
  readonly check: Statement;
  /**
   * The rows to change in other tables. In a part, `$id`, `$revision` and the like stand for the columns that the
   * check returns. A part is an `INSERT ... VALUES (...)` of one row, or any statement that does nothing if those are NULL.
   * On PostgreSQL a part does not see what another part did, so no two may touch the same row.
   */
  readonly parts: readonly Statement[];
  /** The columns of the changed row to give back. Default: those of `ChangedRow`. */
  readonly returning?: string;
  /** The row as `check` will leave it, where that is known. Its `queued` misses events that were queued meanwhile. */
  readonly expected?: ChangedRow;
}

/** The execution's row as `check` left it. */
export type ChangedRow = Readonly<Record<'id' | 'revision' | 'queued' | 'handled', number>>;

export const CHANGED_COLUMNS = 'id, revision, queued, handled';
/** Finds the references to `ChangedRow` in a part. */
export const CHANGED_REFERENCE = /\$(id|revision|queued|handled|uuid)\b/g;

const INSERT_EXECUTION = `
  INSERT INTO $schema.executions (tenant_id, workflow, execution_id, revision, ${STATE_COLUMNS.join(', ')})
  VALUES ($1, $2, $3, 1, ${STATE_COLUMNS.map((_, index) => `$${index + 4}`).join(', ')}) ON CONFLICT DO NOTHING`;
// In a batch on PostgreSQL, 0 and 1 are numbers, and so must be compared to give a boolean.
const UPDATE_EXECUTION = `
  UPDATE $schema.executions
  SET revision = revision + 1, ${STATE_COLUMNS.map((column, index) => `${column} = ($${index + 4}${column === 'done' ? ' = 1' : ''})`).join(', ')}
  WHERE id = $1 AND ${isOfTenant('$2')} AND revision = $3`;
const UPDATE_UNLESS_CLAIMED = `${UPDATE_EXECUTION} AND ${isUnclaimed(`$${STATE_COLUMNS.length + 4}`)}`;

// `updated_at` is the execution's place among those with a queue, which a further event must not push back.
const EXTEND_QUEUE = `
  UPDATE $schema.executions
  SET queued = queued + 1, updated_at = CASE WHEN queued > handled THEN updated_at ELSE $4 END
  WHERE ${BY_KEY} AND ${isUnclaimed('$5')}`;

const INSERT_LOG_ENTRY = 'INSERT INTO $schema.log (execution, number, entry) VALUES ($id, $revision, $1)';
const INSERT_CLAIM = 'INSERT INTO $schema.claims (execution, number, key, fingerprint) VALUES ($id, $revision, $1, $2)';
const INSERT_QUEUED_CLAIM = 'INSERT INTO $schema.claims (execution, key, fingerprint) VALUES ($id, $1, $2)';
const SETTLE_CLAIM = 'UPDATE $schema.claims SET number = $revision WHERE execution = $id AND key = $1';
const SETTLE_ALL_CLAIMS = 'UPDATE $schema.claims SET number = $revision WHERE execution = $id AND number IS NULL';
const INSERT_MESSAGE = 'INSERT INTO $schema.inbox (execution, position, message) VALUES ($id, $queued, $1)';
const DELETE_MESSAGE = 'DELETE FROM $schema.inbox WHERE execution = $id AND position <= $1';
const END_TRY = 'DELETE FROM $schema.tries WHERE execution = $id';

function isUnclaimed(key: string): string {
  return `NOT EXISTS (SELECT 1 FROM $schema.claims WHERE execution = id AND key = ${key})`;
}

/** It locks the execution's row before the invocation's, as a cancellation does, so that the two cannot deadlock. */
function updateIfLeased(rowLock: string): string {
  return `${UPDATE_EXECUTION} AND EXISTS (
    SELECT 1 FROM $schema.invocations WHERE uuid = $${STATE_COLUMNS.length + 4} AND owner = $${STATE_COLUMNS.length + 5}
      AND execution = (SELECT id FROM $schema.executions WHERE id = $1 ${rowLock}) ${rowLock})`;
}

/** `rowLock` makes a `SELECT` lock its rows, in a store whose writes run side by side. */
export function commitWrite(
  { key, base, state, entry, claim, lease, settles, settlesAll, endsTry, commands = [] }: Change,
  rowLock = '',
): Write {
  const parts: Statement[] = [[INSERT_LOG_ENTRY, [entry]]];
  if (claim !== undefined) parts.push([INSERT_CLAIM, [claim.key, claim.fingerprint]]);
  if (settles !== undefined) parts.push([SETTLE_CLAIM, [settles]]);
  if (state.handled > (base?.handled ?? 0)) parts.push([DELETE_MESSAGE, [state.handled]]);
  if (settlesAll) parts.push([SETTLE_ALL_CLAIMS, []]);
  for (const command of commands) parts.push(...commandParts(command, key, state.updatedAt));
  if (endsTry) parts.push([END_TRY, []]);

  if (base === undefined) return { check: [INSERT_EXECUTION, stateValues(state, keyValues(key))], parts };
  const { id, revision, queued } = base;
  const values = stateValues(state, [id, key.tenantId, revision]);
  const check: Statement = claim
    ? [UPDATE_UNLESS_CLAIMED, [...values, claim.key]]
    : lease
      ? [updateIfLeased(rowLock), [...values, lease.id, lease.owner]]
      : [UPDATE_EXECUTION, values];
  return { check, parts, expected: { id, revision: revision + 1, queued, handled: state.handled } };
}

/** The row stays locked until the write commits, so positions have no gaps and are in the order of storing. */
export function enqueueWrite(key: ExecutionKey, message: string, at: number, claim?: Claim): Write {
  const parts: Statement[] = [[INSERT_MESSAGE, [message]]];
  if (claim !== undefined) parts.push([INSERT_QUEUED_CLAIM, [claim.key, claim.fingerprint]]);
  return { check: [EXTEND_QUEUE, [...keyValues(key), at, claim?.key ?? null]], parts };
}

export function logWrite(note: Note): Write {
  const { key } = note;
  const added = 'entry' in note ? 1 : 0;
  const check = `UPDATE $schema.executions SET revision = revision + ${added}, unchanged = unchanged + ${added} WHERE ${BY_KEY}`;
  const parts: Statement[] =
    'entry' in note ? [[INSERT_LOG_ENTRY, [note.entry]]] : commandParts(note.command, key, note.at);
  return { check: [check, keyValues(key)], parts };
}

export function beginTryStatement(id: number, { item, owner, interruptions, since }: Try): Statement {
  const sql = `
    INSERT INTO $schema.tries (execution, item, owner, interruptions, since) VALUES ($1, $2, $3, $4, $5)
    ON CONFLICT (execution) DO UPDATE
    SET item = excluded.item, owner = excluded.owner, interruptions = excluded.interruptions, since = excluded.since`;
  return [sql, [id, item, owner, interruptions, since]];
}

export function endTryStatement(id: number): Statement {
  return [END_TRY.replace('$id', '$$1'), [id]];
}

export function awaitVersionStatement({ id, revision }: ExecutionRow, version: number): Statement {
  const sql = 'UPDATE $schema.executions SET awaited_version = $3 WHERE id = $1 AND revision = $2 RETURNING id';
  return [sql, [id, revision, version]];
}

/** The statements that delete what belongs to removed executions, whose ids pass `test`. Their inboxes are empty. */
export function dependentDeletes(test: string): string[] {
  return [
    `DELETE FROM $schema.packets WHERE invocation IN (SELECT uuid FROM $schema.invocations WHERE execution ${test})`,
    ...['log', 'claims', 'tries', 'invocations'].map((table) => `DELETE FROM $schema.${table} WHERE execution ${test}`),
  ];
}

/** The ids of the executions to remove. The only invocation that does not hold one back is that of a flow that failed. */
export function removableQuery({ tenantId, workflow, executionId, before, limit }: RemoveQuery): Statement {
  // For one execution, the odd spelling keeps the planner from searching an index of all that are done.
  const isDone = executionId === undefined ? 'done' : 'done IS NOT FALSE';
  const sql = `
    SELECT id FROM $schema.executions e
    WHERE ${tenantId === null ? 'CAST($1 AS text) IS NULL' : 'tenant_id = $1'} AND workflow = $2
      AND ${isDone} AND queued = handled AND updated_at < $3
      AND NOT EXISTS (SELECT 1 FROM $schema.invocations WHERE execution = e.id AND (cancelled OR trouble IS NULL))
      ${executionId === undefined ? '' : 'AND execution_id = $5'}
    ${tenantId === null ? 'ORDER BY updated_at' : ''} LIMIT $4`;
  return [sql, [tenantId, workflow, before, limit, ...(executionId === undefined ? [] : [executionId])]];
}
