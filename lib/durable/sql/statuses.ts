import type { ExecutionStatus, InvocationProgressRow, StatusStore } from '../status-store';
import { logEntryFrom } from './reads';
import { text, textOrNull, type SqlRow } from './rows';
import { numberRows, numbersIn, type SqlAccess } from './sql-access';

const LOG = 'SELECT number, entry FROM $schema.log WHERE execution = $1 AND number > $2 ORDER BY number LIMIT $3';

/** What waiters read of both stores. */
export class SqlStatuses implements StatusStore {
  constructor(private readonly sql: SqlAccess) {}

  async of(ids: readonly number[]): Promise<ExecutionStatus[]> {
    const query = `SELECT id, revision, done FROM $schema.executions WHERE id IN (${numbersIn(this.sql, '$1')})`;
    return (await this.sql.read([query, [numberRows(ids)]])).map(statusFrom);
  }

  async withInvocations(ids: readonly number[]): Promise<ExecutionStatus[]> {
    const query = `
      SELECT e.id, e.revision, e.done, i.uuid, i.state, i.progress FROM $schema.executions e
      LEFT JOIN $schema.invocations i ON i.execution = e.id AND (i.cancelled OR i.trouble IS NULL OR NOT e.done)
      WHERE e.id IN (${numbersIn(this.sql, '$1')}) ORDER BY i.id`;
    const found = new Map<unknown, ExecutionStatus & { invocations: InvocationProgressRow[] }>();
    for (const row of await this.sql.read([query, [numberRows(ids)]])) {
      const status = found.get(row.id) ?? { ...statusFrom(row), invocations: [] };
      found.set(row.id, status);
      if (row.uuid === null) continue;
      const state = JSON.parse(text(row.state)) as string | null;
      status.invocations.push({ id: text(row.uuid), state, progress: textOrNull(row.progress) });
    }
    return [...found.values()];
  }

  async log(id: number, after: number, limit: number): ReturnType<StatusStore['log']> {
    return (await this.sql.read([LOG, [id, after, limit]])).map(logEntryFrom);
  }
}

function statusFrom({ id, revision, done }: SqlRow): ExecutionStatus {
  return { id: Number(id), revision: Number(revision), done: Boolean(done) };
}
