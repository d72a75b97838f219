import { expect } from 'chai';
import { Pool } from 'pg';
import { PostgresStore } from 'stemflow/postgres';
import { onPostgres, upTo } from '../../support/store-rig';

onPostgres("the planner's choice of index", (rig) => {
  /** The generic plans of the statements that `use` prepares, in a table that has never been analysed. */
  async function plansOf(use: (opened) => Promise<unknown>) {
    const { url, schema } = rig.database;
    const pool = new Pool({ connectionString: url, max: 1, options: '-c plan_cache_mode=force_generic_plan' });
    const opened = await rig.open({ store: new PostgresStore(pool, { schema }) });
    try {
      await use(opened);
      const { rows } = await pool.query(
        'SELECT name, cardinality(parameter_types) AS size FROM pg_prepared_statements',
      );
      const lines = [];
      for (const { name, size } of rows) {
        const values =
          size === 0
            ? ''
            : `(${upTo(size)
                .map(() => 'NULL')
                .join()})`;
        lines.push(...(await pool.query(`EXPLAIN EXECUTE "${name}" ${values}`)).rows.map((row) => row['QUERY PLAN']));
      }
      return lines.join('\n');
    } finally {
      await opened.runner.close();
      await pool.end();
    }
  }

  it("finds an execution by its id, without reading through its tenant's others", async () => {
    const plans = await plansOf(async ({ named }) => {
      const all = ['a', 'b'].map((id) => named(id));
      await Promise.all(all.map((each) => each.start({ context: {} })));
      await Promise.all(all.map((each) => each.send('note', 1)));
      await all[0].send('note', 2, { idempotencyKey: 'once' });
      await all[0].enqueue('note', 3);
    });
    expect(plans).to.contain('executions_tenant_id_workflow_execution_id_key').and.not.contain('by_states');
  });

  it('lists by state through the index of states', async () => {
    const plans = await plansOf(({ runner, spec }) => runner.list(spec, { tenantId: 'acme', state: 'a' }));
    expect(plans)
      .to.match(/Index Cond: .*md5\(states\) > /)
      .and.match(/Index Cond: .*md5\(states\) = /);
  });
});
