import { gather } from '../../async/gather';
import { keyValues, numberOrNull } from '../sql/rows';
import type { ExecutionKey } from '../store';
import type { Query } from './database';

/** In milliseconds of the machine's time. */
const LEASE = 5000;
export const RENEWAL_INTERVAL = 1000;

// Each statement locks its rows in the order of their executions, or passes over locked ones, so that no two deadlock.
const TAKE = `
  WITH asked AS MATERIALIZED (
    SELECT DISTINCT ON (id) id, n
    FROM unnest((SELECT $1::text[]), (SELECT $2::text[]), (SELECT $3::text[])) WITH ORDINALITY AS k (t, w, e, n),
      LATERAL (SELECT id FROM $schema.executions WHERE tenant_id = t AND workflow = w AND execution_id = e OFFSET 0) found
    ORDER BY id, n
  ), taken AS (
    INSERT INTO $schema.leases AS l (execution, owner, until) SELECT id, $4, $5::bigint + ${LEASE} FROM asked ORDER BY id
    ON CONFLICT (execution) DO UPDATE SET owner = excluded.owner, until = excluded.until WHERE l.until <= $5
    RETURNING execution
  )
  SELECT n, id FROM asked JOIN taken ON execution = id`;
const OWN = `execution = ANY (ARRAY(
  SELECT execution FROM $schema.leases WHERE execution = ANY ((SELECT $1::bigint[])::bigint[]) AND owner = $2
  ORDER BY execution FOR UPDATE))`;
const RENEW = `UPDATE $schema.leases SET until = $3::bigint + ${LEASE} WHERE ${OWN}`;
const RELEASE = `
  DELETE FROM $schema.leases WHERE ${OWN} RETURNING execution,
    (SELECT due_at FROM $schema.executions WHERE id = execution AND awaited_version IS NULL) AS due_at`;
const ofExecution = (column: string): string => `(SELECT ${column} FROM $schema.executions WHERE id = execution)`;
const DELETE_EXPIRED = `
  DELETE FROM $schema.leases WHERE execution = ANY (ARRAY(
    SELECT execution FROM $schema.leases WHERE until <= $2 AND coalesce(${ofExecution('workflow')}, $1) = $1
    FOR UPDATE SKIP LOCKED))
  RETURNING ${ofExecution('tenant_id')} AS tenant_id, ${ofExecution('execution_id')} AS execution_id`;

/**
 * Keeps other workers from an execution while this one drains it. That only saves them from running its events in vain:
 * the revision check keeps the state right. The leases of one moment share a statement.
 */
export class Leases {
  private readonly owner = crypto.randomUUID();
  private readonly held = new Set<string>();

  /** Gives the lease, unless somebody has it or there is no such execution. */
  readonly take = gather(async (keys: readonly ExecutionKey[]) => {
    const columns = [0, 1, 2].map((index) => keys.map((key) => keyValues(key)[index]));
    const leases: string[] = [];
    for (const { n, id } of await this.query(TAKE, [...columns, this.owner, Date.now()])) {
      leases[Number(n) - 1] = String(id);
      this.held.add(String(id));
    }
    return leases;
  });

  /**
   * Says when the execution is next due, since those who made it due meanwhile have left it to the holder. Gives
   * `undefined` if the lease was lost.
   */
  readonly release = gather(async (leases: readonly string[]) => {
    for (const lease of leases) this.letExpire(lease);
    const rows = await this.query(RELEASE, [leases, this.owner]);
    const dueAts = new Map(rows.map((row) => [String(row.execution), numberOrNull(row.due_at)]));
    return leases.map((lease) => dueAts.get(lease));
  });

  constructor(private readonly query: Query) {}

  letExpire(lease: string): void {
    this.held.delete(lease);
  }

  async renew(): Promise<void> {
    if (this.held.size > 0) await this.query(RENEW, [[...this.held], this.owner, Date.now()]);
  }

  /** Gives the executions of a workflow whose workers have died or given up, and forgets their leases. */
  async reclaim(workflow: string): Promise<ExecutionKey[]> {
    const rows = await this.query(DELETE_EXPIRED, [workflow, Date.now()]);
    return rows
      .filter((row) => row.tenant_id !== null)
      .map((row) => ({ tenantId: row.tenant_id as string, workflow, executionId: row.execution_id as string }));
  }
}
