import type { CountQuery, StoredCounts } from '../store';
import { text } from './rows';
import type { SqlAccess } from './sql-access';

/** One statement, so that the numbers add up. Each part reads one index, but for the first on PostgreSQL, whose index has only a hash of `states`. */
export async function count(sql: SqlAccess, { tenantId, workflow }: CountQuery): Promise<StoredCounts> {
  const scope = `workflow = $1 ${tenantId === null ? '' : 'AND tenant_id = $2'}`;
  const query = `
    SELECT 'states' AS kind, states, count(*) AS size FROM $schema.executions ${sql.indexedBy('by_states')}
      WHERE ${scope} GROUP BY states
    UNION ALL
    SELECT 'done', NULL, count(*) FROM $schema.executions WHERE ${scope} AND done
    UNION ALL
    SELECT CASE WHEN done THEN 'parked and done' ELSE 'parked' END, NULL, count(*) FROM $schema.executions
      WHERE id IN (
        SELECT id FROM $schema.executions ${sql.indexedBy('parked')} WHERE ${scope} AND trouble IS NOT NULL AND retry_at IS NULL
        UNION SELECT execution FROM $schema.invocations WHERE ${scope} AND trouble IS NOT NULL
      ) GROUP BY done`;
  const rows = await sql.read([query, tenantId === null ? [workflow] : [workflow, tenantId]]);
  const sizeOf = (kind: string): number => Number(rows.find((row) => row.kind === kind)?.size ?? 0);
  return {
    byStates: rows.filter(({ kind }) => kind === 'states').map(({ states, size }) => [text(states), Number(size)]),
    parked: sizeOf('parked') + sizeOf('parked and done'),
    finished: sizeOf('done') - sizeOf('parked and done'),
  };
}
