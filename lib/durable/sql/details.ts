import type { DetailStore, Outline } from '../detail-store';
import type { ExecutionKey } from '../store';
import { WITH_TRY } from './reads';
import { BY_KEY, isOfTenant, keyValues, LISTED_ROW, text, type SqlRow } from './rows';
import type { SqlAccess } from './sql-access';

export const OUTLINES = `SELECT ${LISTED_ROW.columns}, workflow, revision, unchanged FROM $schema.executions ${WITH_TRY}`;

const OUTLINE = `${OUTLINES} WHERE ${BY_KEY}`;

// SQLite reads through the checkpoint to reach `awaited_version`, which lies behind it. That is set only while work is due.
const MARKER = `
  SELECT e.revision, e.queued, CASE WHEN e.due_at <= $2 THEN e.awaited_version END AS awaited, t.since,
    i.uuid, i.revision AS commits, i.owner, i.progress
  FROM $schema.executions e
  LEFT JOIN $schema.tries t ON t.execution = e.id
  LEFT JOIN $schema.invocations i ON i.execution = e.id
  WHERE e.id = $1 ORDER BY i.id`;

const QUEUE = `
  SELECT substr(message, 1, CAST($3 AS integer)) AS message FROM $schema.inbox WHERE execution = $1 ORDER BY position LIMIT $2`;

const PACKET = 'SELECT value FROM $schema.packets WHERE invocation = $1 AND batch = $2 AND place = $3';

// The command `link` has written these rows. One that was copied from another store may name any execution.
const CHILDREN = `
  ${OUTLINES} JOIN $schema.log l ON id = 0 - l.number
  WHERE l.execution = $1 AND l.number < $2 AND ${isOfTenant('$3')} ORDER BY l.number DESC LIMIT $4`;

/** What the console reads of one execution, in both stores. */
export class SqlDetails implements DetailStore {
  constructor(private readonly sql: SqlAccess) {}

  async outline(key: ExecutionKey): Promise<Outline | undefined> {
    const [row] = await this.sql.read([OUTLINE, keyValues(key)]);
    return row && outlineFrom(row);
  }

  async marker(id: number, now: number): Promise<string | undefined> {
    const rows = await this.sql.read([MARKER, [id, Math.floor(now)]]);
    return rows.length === 0 ? undefined : JSON.stringify(rows);
  }

  async queue(id: number, limit: number, length: number): Promise<string[]> {
    return (await this.sql.read([QUEUE, [id, limit, length]])).map(({ message }) => text(message));
  }

  async packet(invocation: string, batch: number, place: number): Promise<string | undefined> {
    const [row] = await this.sql.read([PACKET, [invocation, batch, place]]);
    return row && text(row.value);
  }

  async children({ id, tenantId }: Outline, after: number, limit: number): Promise<Outline[]> {
    return (await this.sql.read([CHILDREN, [id, 0 - after, tenantId, limit]])).map(outlineFrom);
  }
}

export function outlineFrom(row: SqlRow): Outline {
  const { workflow, revision, unchanged } = row;
  return {
    ...LISTED_ROW.read(row),
    workflow: text(workflow),
    revision: Number(revision),
    unchanged: Number(unchanged),
  };
}
