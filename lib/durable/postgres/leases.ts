import { gather } from '../../async/gather';
import { keyValues } from '../sql/rows';
import type { ExecutionKey } from '../store';
import type { Query } from './database';

/** In milliseconds of the machine's time. */
export const LEASE = 5000;
export const RENEWAL_INTERVAL = 1000;

// Each statement locks its rows in the order of their executions, so that no two deadlock.
const TAKE = `
  WITH asked AS MATERIALIZED (
    SELECT DISTINCT ON (id) id, n FROM unnest((SELECT $1::text[]), (SELECT $2::text[]), (SELECT $3::text[])) WITH ORDINALITY AS k (t, w, e, n),
      LATERAL (SELECT id FROM $schema.executions WHERE tenant_id = t AND workflow = w AND execution_id = e OFFSET 0) found
    ORDER BY id, n
  ), taken AS (
    INSERT INTO $schema.leases AS l (execution, owner, until, wanted)
    SELECT id, $4, $5::bigint + ${LEASE}, false FROM asked ORDER BY id
    ON CONFLICT (execution) DO UPDATE SET wanted = l.until > $5,
      owner = CASE WHEN l.until > $5 THEN l.owner ELSE excluded.owner END,
      until = CASE WHEN l.until > $5 THEN l.until ELSE excluded.until END
    RETURNING execution, wanted
  )
  SELECT n, id, wanted FROM asked JOIN taken ON execution = id`;
const OWN = `execution = ANY (ARRAY(
  SELECT execution FROM $schema.leases WHERE execution = ANY ((SELECT $1::bigint[])::bigint[]) AND owner = $2 ORDER BY execution FOR UPDATE))`;
const RENEW = `UPDATE $schema.leases SET until = $3::bigint + ${LEASE} WHERE ${OWN}`;
const RELEASE = `DELETE FROM $schema.leases WHERE ${OWN} RETURNING execution, wanted`;

/**
 * What came of asking for a lease. `gone`: there is no such execution, or another call of this moment has its lease.
 * With `wanted`, somebody asked in vain meanwhile, so there may be more to do.
 */
export type Leased<T> = { readonly value: T; readonly wanted: boolean } | 'taken' | 'gone';

/**
 * Keeps other workers from an execution while this one drains it. That only saves them from running its events in vain:
 * the revision check keeps the state right. The leases of one moment share a statement.
 */
export class Leases {
  private readonly owner = crypto.randomUUID();
  private readonly held = new Set<string>();

  private readonly take = gather(async (keys: readonly ExecutionKey[]) => {
    const columns = [0, 1, 2].map((index) => keys.map((key) => keyValues(key)[index]));
    const rows = await this.query(TAKE, [...columns, this.owner, Date.now()]);
    const byPlace = new Map(rows.map((row) => [Number(row.n) - 1, row]));
    return keys.map((_, place) => byPlace.get(place));
  });

  private readonly release = gather(async (ids: readonly string[]) => {
    const rows = await this.query(RELEASE, [ids, this.owner]);
    const wanted = new Set(rows.filter((row) => row.wanted).map(({ execution }) => String(execution)));
    return ids.map((id) => wanted.has(id));
  });

  constructor(private readonly query: Query) {}

  async hold<T>(key: ExecutionKey, work: () => Promise<T>): Promise<Leased<T>> {
    const lease = await this.take(key);
    if (lease === undefined) return 'gone';
    if (lease.wanted) return 'taken';
    const id = String(lease.id);
    this.held.add(id);
    try {
      const value = await work().finally(() => this.held.delete(id));
      return { value, wanted: (await this.release(id)) === true };
    } catch (thrown) {
      await this.release(id).catch(() => undefined);
      throw thrown;
    }
  }

  async renew(): Promise<void> {
    if (this.held.size > 0) await this.query(RENEW, [[...this.held], this.owner, Date.now()]);
  }
}
