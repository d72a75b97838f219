import type { Pool } from 'pg';

/** The lines of the plans of the statements that a pool of one connection has prepared, and that contain `part`. */
export async function preparedPlans(pool: Pool, part = ''): Promise<string[]> {
  const { rows } = await pool.query(
    'SELECT name, statement, cardinality(parameter_types) AS size FROM pg_prepared_statements',
  );
  const lines = [];
  for (const { name, size } of rows.filter(({ statement }) => statement.includes(part))) {
    const values = size === 0 ? '' : `(${Array(size).fill('NULL').join()})`;
    const plan = await pool.query(`EXPLAIN EXECUTE "${name}" ${values}`);
    lines.push(...plan.rows.map((row) => row['QUERY PLAN']));
  }
  return lines;
}
