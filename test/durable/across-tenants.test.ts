import { expect } from 'chai';
import { boom, idsOf, notebook, onEachStore, rejected } from '../support/store-rig';

const spec = notebook({
  states: {
    outer: { initial: 'inner' },
    inner: { parent: 'outer' },
    working: { invoke: { route: [['stage', 'hook']] } },
  },
  events: { nest: { to: 'inner' }, work: { to: 'working' } },
});
const namesOf = ({ items }) => items.map(({ tenantId, executionId }) => `${tenantId}/${executionId}`);

onEachStore('the view across tenants', (rig) => {
  /** `B/2` is parked at an event, and `é/1` at an invocation. Another workflow has the same names. */
  async function filled() {
    const opened = await rig.open({ spec, hook: boom, retry: { attempts: 1 } });
    const other = await rig.open({ spec: notebook({ id: 'other' }) });
    const events = { 'é/1': 'work', 'a/9': 'nest', 'a/10': 'end', 'B/2': 'go', 'B/1': 'nest', 'ab/0': undefined };
    for (const [name, event] of Object.entries(events)) {
      const [tenantId, id] = name.split('/');
      for (const { named } of [opened, other]) await named(id, tenantId).start({ context: {} });
      if (event) await opened.named(id, tenantId).enqueue(event);
    }
    await opened.runner.handleDue();
    return opened;
  }

  it('lists in pages, by tenant and then by id, with each filter', async () => {
    const { runner, named } = await filled();
    for (const [filter, expected] of [
      [{}, ['B/1', 'B/2', 'a/10', 'a/9', 'ab/0', 'é/1']],
      [{ state: 'outer' }, ['B/1', 'a/9']],
      [{ state: 'a' }, ['B/2', 'ab/0']],
      [{ state: 'c' }, []],
      [{ parked: true }, ['B/2', 'é/1']],
      [{ parked: true, state: 'working' }, ['é/1']],
    ]) {
      const pages = [await runner.listAcrossTenants(spec, { ...filter, limit: 1 })];
      while (pages.at(-1).next && pages.length < 9)
        pages.push(await runner.listAcrossTenants(spec, { ...filter, limit: 1, after: pages.at(-1).next }));
      expect([pages.flatMap(namesOf), pages.length]).to.eql([expected, expected.length || 1]);
    }
    const { items } = await runner.listAcrossTenants(spec);
    expect(items.at(-1)).to.eql({ tenantId: 'é', ...(await named('1', 'é').summary()) });
  });

  it('counts each execution once in the totals, and in each of its states', async () => {
    const { runner } = await filled();
    const none = { a: 0, b: 0, c: 0, over: 0, outer: 0, inner: 0, working: 0 };
    expect(await runner.countAcrossTenants(spec)).to.eql({
      ...{ running: 3, parked: 2, finished: 1 },
      states: { ...none, a: 2, over: 1, outer: 2, inner: 2, working: 1 },
    });
    expect(await runner.count(spec, { tenantId: 'B' })).to.eql({
      ...{ running: 1, parked: 1, finished: 0 },
      states: { ...none, a: 1, outer: 1, inner: 1 },
    });
    expect(await runner.count(spec)).to.eql({ running: 0, parked: 0, finished: 0, states: none });
  });

  it('counts a flow that failed and can be retried as parked', async () => {
    const flow = { id: 'job', profile: 'flow', route: [['stage', 'hook']] };
    const { runner, named } = await rig.open({ spec: flow, hook: (fails) => fails && boom() });
    for (const input of [true, false]) await named(`${input}`).start({ input });
    await runner.handleDue();
    expect(await runner.count(flow)).to.eql({ running: 0, parked: 1, finished: 1, states: {} });
    expect(idsOf(await runner.listAcrossTenants(flow, { parked: true }))).to.eql(['true']);
  });

  it('is not reached by leaving the tenant out, and takes no tenant', async () => {
    const { runner } = await rig.open({ spec, options: { tenantId: undefined } });
    for (const tenantId of [undefined, null, '']) {
      const outcomes = await Promise.allSettled(
        ['list', 'count', 'removeFinished'].map((call) => runner[call](spec, { tenantId })),
      );
      expect(outcomes.map(({ status }) => status)).to.eql(['rejected', 'rejected', 'rejected']);
    }
    await rejected(runner.countAcrossTenants(spec, { tenantId: 'a' }), 'invalid_argument');
    for (const options of [{ tenantId: 'a' }, { after: 'o-17' }, { after: 3 }, { limit: 0 }, { parked: false }])
      await rejected(runner.listAcrossTenants(spec, options), 'invalid_argument');
    await rejected(runner.listAcrossTenants(spec, { state: 'z' }), 'unknown_state');
    await rejected(runner.countAcrossTenants(notebook()), 'unknown_workflow');
  });
});
