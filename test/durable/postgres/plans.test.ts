import { expect } from 'chai';
import { Pool } from 'pg';
import { PostgresStore } from 'stemflow/postgres';
import { preparedPlans } from '../../support/prepared-plans';
import { onPostgres, upTo } from '../../support/store-rig';

const IDLE = { id: 'idle', profile: 'fsm', initialState: 'a', states: { a: {} } };
const FLOW = { id: 'flow', profile: 'flow', route: upTo(2).map(() => ['stage', 'same']) };

onPostgres("the planner's choice of index", (rig) => {
  /** The generic plans of the statements that `use` prepares, as the tables' statistics then are. */
  async function plansOf(use: (opened) => Promise<unknown>) {
    const { url, schema } = rig.database;
    const pool = new Pool({ connectionString: url, max: 1, options: '-c plan_cache_mode=force_generic_plan' });
    const opened = await rig.open({
      store: new PostgresStore(pool, { schema }),
      others: [FLOW, IDLE],
      code: { same: (packet) => packet },
    });
    try {
      await use(opened);
      return (await preparedPlans(pool)).join('\n');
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

  for (const tenants of [0, 3000]) {
    it(`takes no index of the tenant or of due work for a row whose id it has, with ${tenants} tenants analysed`, async () => {
      const plans = await plansOf(async ({ named, runner }) => {
        const flowOf = (tenantId) => runner.execution(FLOW, { tenantId, executionId: 'f' });
        if (tenants > 0) {
          await Promise.all(
            upTo(tenants).map((n) => runner.execution(IDLE, { tenantId: `t${n}`, executionId: 'i' }).start()),
          );
          await rig.database.exec('ANALYZE');
        }
        const all = ['a', 'b'].map((id) => named(id));
        for (const each of all) await each.start({ context: {} });
        await Promise.all(all.map((each) => each.send('note', 1)));
        await all[0].send('note', 2, { idempotencyKey: 'once' });
        await all[0].enqueue('note', 3);
        for (const tenant of ['a', 'b', 'c']) await flowOf(tenant).start({ input: 1 });
        await flowOf('c').cancel();
        await runner.handleDue();
      });
      // An execution has few invocations, so it is no fault to search those.
      const filtered = plans.match(
        /Index Scan using (?!invocations_of).*\n(.*Index Cond.*\n)?.*Filter: .*\((\w+\.)?(id|uuid) = [^(].*/g,
      );
      expect(filtered, filtered?.join('\n')).to.equal(null);
    });
  }

  it('lists by state through the index of states', async () => {
    const plans = await plansOf(({ runner, spec }) => runner.list(spec, { tenantId: 'acme', state: 'a' }));
    expect(plans)
      .to.match(/Index Cond: .*md5\(states\) > /)
      .and.match(/Index Cond: .*md5\(states\) = /);
  });
});
