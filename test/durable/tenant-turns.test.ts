import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { Runner } from 'stemflow';
import { engineWith } from '../support/checkpoint-rig';
import { itAtFullSize } from '../support/size';
import { notebook, onEachStore, upTo } from '../support/store-rig';
import { until } from '../support/wait';

const states = { b: { timer: { delay: '1h', to: 'c', action: 'hook' } } };
const [red, blue, green] = ['red', 'blue', 'green'].map((id) => notebook({ id, states }));
const BACKLOG = 80;
/** On PostgreSQL a tenant's turn is 16 executions, and two of its turns can be ahead of another tenant. */
const SOON = 40;

onEachStore('tenants with work due', (rig) => {
  let runner;
  /** The queued events and timers in the order in which they were handled. */
  let handled;
  let onHandled;

  beforeEach(async () => {
    [handled, onHandled] = [[], undefined];
    const hook = (_, { tenantId, executionId, event }) => {
      if (event === 'go') return;
      handled.push({ tenantId, executionId });
      return onHandled?.(handled.length);
    };
    const engine = engineWith({ hook, note: () => undefined }, { clock: rig.clock });
    runner = await Runner.open({ engine, store: rig.database.store(), workflows: [red, blue, green] });
  });
  afterEach(() => runner.close());

  function started(tenantId, count, spec = red) {
    const executions = upTo(count).map((n) => runner.execution(spec, { tenantId, executionId: `${spec.id}${n}` }));
    return Promise.all(executions.map((each) => each.start({ context: {} }).then(() => each)));
  }

  /** Each call falls due after the last. */
  async function enqueue(executions) {
    await rig.clock.advance(1);
    await Promise.all(executions.map((each) => each.enqueue('note')));
  }

  /** Copies the one stored execution, which has a timer, for other tenants. */
  function copy(count, tenant, timerAt) {
    const table = rig.database.table('executions');
    const same = 'workflow, revision, states, done, handled, updated_at, trails';
    return rig.database.exec(`
      WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count})
      INSERT INTO ${table} (tenant_id, execution_id, timer_at, checkpoint, ${same})
      SELECT ${tenant}, 'e' || i, ${timerAt},
        replace(replace(checkpoint, '"quiet"', '"' || ${tenant} || '"'), '"red0"', '"e' || i || '"'), ${same}
      FROM n, ${table} WHERE tenant_id = 'quiet'`);
  }

  const placeOf = (name) => handled.findIndex(({ tenantId }) => tenantId === name);
  const countOf = (name, among) => handled.slice(0, among).filter(({ tenantId }) => tenantId === name).length;

  for (const way of ['work', 'handleDue']) {
    async function runUntil(condition, concurrency = 2) {
      const running = way === 'work' ? runner.work({ concurrency }) : runner.handleDue();
      await until(condition);
      await runner.close();
      await running;
    }
    const quietHasRun = () => placeOf('quiet') >= 0;

    describe(`take turns in ${way}`, () => {
      it('so that one event does not wait for a backlog, which is then handled to its end', async () => {
        await enqueue(await started('busy', BACKLOG));
        await enqueue(await started('quiet', 1));
        await runUntil(() => handled.length === BACKLOG + 1);
        expect(placeOf('quiet')).to.be.below(SOON);
      });

      itAtFullSize('with a backlog that comes while they work', async () => {
        const [first, busy, quiet] = [await started('a', 1), await started('busy', BACKLOG), await started('quiet', 1)];
        let arrived;
        onHandled = (count) => {
          if (count === 1) arrived = enqueue(busy);
          if (count === 10) arrived = arrived.then(() => enqueue(quiet));
          return arrived;
        };
        await enqueue(first);
        await runUntil(quietHasRun);
        expect(placeOf('quiet')).to.be.below(10 + SOON);
      });

      itAtFullSize(
        'with timers, however many are due at one instant and however many tenants have none due',
        async () => {
          const [quiet] = await started('quiet', 1);
          await quiet.send('go');
          await copy(600, "'busy'", 'timer_at - 1');
          await copy(300, "'far' || i", 'timer_at + 86400000');
          await rig.clock.advance('1h');
          await runUntil(quietHasRun);
          expect(placeOf('quiet')).to.be.below(SOON);
        },
      );

      itAtFullSize('across workflows, of which a tenant gains nothing by having more', async () => {
        for (const spec of [red, blue]) await enqueue(await started('busy', 30, spec));
        await enqueue(await started('other', 30, green));
        // On PostgreSQL each workflow has its own queue, and they compete only when the worker has no place free.
        onHandled = () => (way === 'work' ? sleep(80) : undefined);
        await runUntil(() => handled.length >= 48, 3);
        expect(countOf('other', 48)).to.be.within(19, 29);
      });

      itAtFullSize('about evenly when both are busy', async () => {
        for (const tenantId of ['early', 'late']) await enqueue(await started(tenantId, BACKLOG));
        await runUntil(() => handled.length >= BACKLOG);
        expect(countOf('late', BACKLOG)).to.be.within(BACKLOG / 2 - 16, BACKLOG / 2 + 16);
      });

      it('when long queues fill every place', async () => {
        const [busy, quiet] = [await started('busy', 2), await started('quiet', 1)];
        for (let n = 0; n < 50; n++) await enqueue(busy);
        await enqueue(quiet);
        await runUntil(quietHasRun);
        expect(placeOf('quiet')).to.be.below(SOON);
      });

      itAtFullSize('so that a backlog ends although other tenants never run out of work', async () => {
        await enqueue(await started('busy', 40));
        const others = { a: await started('a', 1), b: await started('b', 1) };
        onHandled = (count) => others[handled[count - 1].tenantId]?.[0].enqueue('note');
        await enqueue([...others.a, ...others.b]);
        await runUntil(() => countOf('busy', Infinity) === 40);
        expect(
          countOf(
            'a',
            handled.findLastIndex(({ tenantId }) => tenantId === 'busy'),
          ),
        ).to.be.above(0);
      });

      it("and a tenant's longest due goes first", async () => {
        const executions = (await started('busy', 40)).reverse();
        for (const each of executions) await enqueue([each]);
        await runUntil(() => handled.length === 40, 1);
        expect(handled.map((each) => each.executionId)).to.deep.equal(executions.map((each) => each.executionId));
      });
    });
  }
});
