import type { ClaimedRow, InvocationRow, InvocationStatus, LeaseTerms, PacketRow } from '../invocation-rows';
import { INPUT_BATCH, ORIGIN_BATCH } from '../invocation/position';
import type { InvocationChange, InvocationStore } from '../store';
import { numberOrNull, selection, text, textOrNull, type SqlRow, type Statement } from './rows';
import { numberRows, numbersIn, type SqlAccess } from './sql-access';

const STATUS = selection<InvocationStatus>({
  revision: ['revision', Number],
  cancelled: ['cancelled', Boolean],
  reports: ['reports', Number],
  dueAt: ['due_at', numberOrNull],
  owner: ['owner', textOrNull],
});

const ROW = selection<InvocationRow>({
  id: ['uuid', text],
  execution: ['execution', Number],
  tenantId: ['tenant_id', text],
  workflow: ['workflow', text],
  executionId: ['execution_id', text],
  state: ['state', (value) => JSON.parse(value as string) as string | null],
  index: ['number', Number],
  revision: ['revision', Number],
  cancelled: ['cancelled', Boolean],
  interruptions: ['interruptions', Number],
  reports: ['reports', Number],
  owner: ['owner', textOrNull],
  dueAt: ['due_at', numberOrNull],
  trouble: ['trouble', textOrNull],
  position: ['position', text],
  progress: ['progress', textOrNull],
});

const firstValue = (batch: number): string => `(
  SELECT value FROM $schema.packets WHERE invocation = uuid AND batch = ${batch} AND place = 0 AND revision = 0)`;

// A lease that has run out still has its owner, which a worker that lets go removes.
const CLAIM = `
  UPDATE $schema.invocations
  SET owner = $2, leased_until = $3, version = $5, interruptions = interruptions + CASE WHEN owner IS NULL THEN 0 ELSE 1 END
  WHERE uuid = $1 AND due_at <= $4 AND version <= $5 AND leased_until <= $6
  RETURNING ${ROW.columns}, ${firstValue(ORIGIN_BATCH)} AS origin, ${firstValue(INPUT_BATCH)} AS input`;
const RENEW = `
  UPDATE $schema.invocations SET leased_until = $3, progress = coalesce($4, progress)
  WHERE uuid = $1 AND owner = $2 RETURNING ${STATUS.columns}`;

const IF_HELD = 'WHERE uuid = $1 AND owner = $2 AND revision = $3';
const ADVANCE = 'revision = revision + 1, position = $4, interruptions = interruptions * $5';
const COMMIT = `UPDATE $schema.invocations SET ${ADVANCE}, leased_until = $6 ${IF_HELD}`;
// A worker may know before the row does, when it finds that a migration has dropped the invocation.
const KNOWS_OF_CANCELLATION = '$7 = 1 OR NOT cancelled';
const RELEASE = `
  UPDATE $schema.invocations SET ${ADVANCE}, owner = NULL, leased_until = 0, progress = coalesce($6, progress),
    version = coalesce($11, version), cancelled = cancelled OR $7 = 1,
    due_at = CASE WHEN (${KNOWS_OF_CANCELLATION}) AND (reports = $12 OR CAST($9 AS text) IS NOT NULL)
      THEN CAST($8 AS bigint) ELSE $10 END,
    trouble = CASE WHEN ${KNOWS_OF_CANCELLATION} THEN $9 END
  ${IF_HELD}`;

const PACKETS = 'SELECT batch, place, value FROM $schema.packets WHERE invocation = $1';
const DELETE_PACKETS = 'DELETE FROM $schema.packets WHERE invocation = $uuid';

const DELETE_RANGE = `${DELETE_PACKETS} AND batch = $1 AND place >= $2 AND place < $3`;
/**
 * A plain delete uses the index even if PostgreSQL planned it while the table was small, and one over a list may not. But
 * each number of plain deletes is another prepared statement.
 */
const MOST_PLAIN_DELETES = 4;

/** The invocations of both stores. */
export class SqlInvocations implements InvocationStore {
  private readonly putPackets: string;
  private readonly dropPackets: string;

  constructor(private readonly sql: SqlAccess) {
    this.putPackets = `
      INSERT INTO $schema.packets (invocation, batch, place, value)
      SELECT $uuid, CAST(r.value ->> 0 AS bigint), CAST(r.value ->> 1 AS bigint), r.value ->> 2 FROM ${sql.rowsOf('$1')} r
      WHERE $uuid IS NOT NULL ON CONFLICT (invocation, batch, place) DO UPDATE SET value = excluded.value`;
    this.dropPackets = sql.deleteEach(
      '$schema.packets',
      '$1',
      `p.invocation = $uuid AND p.batch = CAST(r.value ->> 0 AS bigint)
        AND p.place >= CAST(r.value ->> 1 AS bigint) AND p.place < CAST(r.value ->> 2 AS bigint)`,
    );
  }

  async claim({ id, owner, until }: LeaseTerms, now: number, version: number): Promise<ClaimedRow | undefined> {
    const [row] = await this.sql.change([CLAIM, [id, owner, until, Math.floor(now), version, Date.now()]]);
    if (row === undefined) return undefined;
    const { origin, input } = row;
    const isFirst = typeof origin === 'string' && typeof input === 'string';
    return {
      ...ROW.read(row),
      packets: isFirst
        ? [
            [ORIGIN_BATCH, 0, origin],
            [INPUT_BATCH, 0, input],
          ]
        : undefined,
    };
  }

  async renew({ id, owner, until }: LeaseTerms, progress: string | null): Promise<InvocationStatus | undefined> {
    const [row] = await this.sql.change([RENEW, [id, owner, until, progress]]);
    return row && STATUS.read(row);
  }

  async commit(
    { id, owner, until }: LeaseTerms,
    revision: number,
    change: InvocationChange,
  ): Promise<InvocationStatus | undefined> {
    const { position, put = [], drop = [], hasAdvanced, release } = change;
    const common = [id, owner, revision, position, hasAdvanced ? 0 : 1];
    const check: Statement = release
      ? [
          RELEASE,
          [
            ...common,
            release.progress,
            Number(release.cancelled),
            release.dueAt,
            release.trouble,
            release.now,
            release.version ?? null,
            release.reportsRead,
          ],
        ]
      : [COMMIT, [...common, until]];
    const parts: Statement[] = [];
    if (put.length > 0) parts.push([this.putPackets, [JSON.stringify(put)]]);
    if (drop.length > MOST_PLAIN_DELETES) parts.push([this.dropPackets, [JSON.stringify(drop)]]);
    else for (const range of drop) parts.push([DELETE_RANGE, range]);
    const row = await this.sql.write({ check, parts, returning: `uuid, ${STATUS.columns}` }, change);
    return row && STATUS.read(row);
  }

  async status(id: string): Promise<InvocationStatus | undefined> {
    const [row] = await this.sql.read([`SELECT ${STATUS.columns} FROM $schema.invocations WHERE uuid = $1`, [id]]);
    return row && STATUS.read(row);
  }

  async packets(id: string, except: number): Promise<PacketRow[]> {
    const sql = `${PACKETS} AND batch < $2 UNION ALL ${PACKETS} AND batch > $2`;
    return (await this.sql.read([sql, [id, except]])).map(packetFrom);
  }

  async lastPackets(id: string, batch: number, limit: number): Promise<PacketRow[]> {
    return (await this.sql.read([`${PACKETS} AND batch = $2 ORDER BY place DESC LIMIT $3`, [id, batch, limit]])).map(
      packetFrom,
    );
  }

  async remove({ id, owner }: LeaseTerms): Promise<void> {
    const check: Statement = ['DELETE FROM $schema.invocations WHERE uuid = $1 AND owner = $2', [id, owner]];
    await this.sql.write({ check, parts: [[DELETE_PACKETS, []]], returning: 'uuid' });
  }

  async of(executions: readonly number[]): Promise<InvocationRow[]> {
    const sql = `SELECT ${ROW.columns} FROM $schema.invocations WHERE execution IN (${numbersIn(this.sql, '$1')}) ORDER BY id`;
    return (await this.sql.read([sql, [numberRows(executions)]])).map(ROW.read);
  }
}

function packetFrom({ batch, place, value }: SqlRow): PacketRow {
  return [Number(batch), Number(place), value as string];
}
