import type { CountQuery, StoredCounts } from '../store';
import type { OverviewDialect } from './overview-dialect';
import { text, type Statement } from './rows';
import type { SqlAccess } from './sql-access';

export async function count(
  sql: SqlAccess,
  dialect: OverviewDialect,
  { tenantId, workflow }: CountQuery,
): Promise<StoredCounts> {
  const scope: Statement =
    tenantId === null ? ['workflow = $1', [workflow]] : ['workflow = $1 AND tenant_id = $2', [workflow, tenantId]];
  return (await countEach(sql, dialect, [workflow], scope))[0] as StoredCounts;
}

/** One statement, so that the numbers add up. */
export async function countEach(
  sql: SqlAccess,
  dialect: OverviewDialect,
  workflows: readonly string[],
  [scope, values]: Statement,
): Promise<StoredCounts[]> {
  const all = await sql.read([dialect.counts(scope), values]);
  return workflows.map((workflow) => {
    const rows = all.filter((row) => row.workflow === workflow);
    const sumOf = (column: string): number => rows.reduce((sum, row) => sum + Number(row[column]), 0);
    return {
      byStates: rows
        .filter(({ states }) => states !== null)
        .map(({ states, size, parked }) => [text(states), Number(size), Number(parked)]),
      parked: sumOf('parked'),
      finished: sumOf('finished'),
    };
  });
}
