import { install } from '@sinonjs/fake-timers';
import { expect } from 'chai';
import Module from 'node:module';
import { consoleFor } from '../support/console-client';
import { spiedStore, withoutPoll } from '../support/spied-store';
import { logOf, notebook, onEachStore, onSqlite, upTo } from '../support/store-rig';
import { within } from '../support/wait';

const spec = notebook({
  states: {
    inner: { parent: 'outer' },
    outer: { initial: 'inner' },
    working: { invoke: { route: [['stage', 'hook']] } },
    waiting: { timer: { delay: '1s', to: 'b', action: 'hook' } },
  },
  events: { nest: { to: 'inner' }, work: { to: 'working' }, wait: { to: 'waiting' } },
});
const job = { id: 'job', profile: 'flow', route: [['stage', 'hook']] };

const namesOf = ({ items }) => items.map(({ tenant, id }) => `${tenant}/${id}`);

function consoleOf(runner, tenants: string[] | 'all' = 'all') {
  const { access, get, post } = consoleFor(runner, tenants);
  async function untilLast(read) {
    const parts = [await read(undefined)];
    while (parts.at(-1).next && parts.length < 20) parts.push(await read(parts.at(-1).next));
    return parts;
  }
  return {
    access,
    post,
    get,
    list: (filters = {}) => get('executions', { workflow: 'notebook', ...filters }),
    pages: (route, query) => untilLast((after = '') => get(route, { ...query, after })),
    retry: (key, between = async () => undefined) =>
      untilLast((after) => post('retry-group', { key, after }).finally(between)),
  };
}

onEachStore("the console's overview", (rig) => {
  /** The hook throws the `fails` of its context or packet, or a text that it is sent, until `service.isUp`. */
  async function opened(retry = { attempts: 1 }) {
    const service = { isUp: false };
    const hook = ({ fails }, { payload }) => {
      if (fails && !service.isUp) throw new Error(typeof payload === 'string' ? payload : fails);
    };
    const { runner } = await rig.open({ spec, others: [job], hook, retry });
    const named = (name, workflow = spec) => {
      const [tenantId, executionId] = name.split('/');
      return runner.execution(workflow, { tenantId, executionId });
    };
    async function add(name, event?, context = {}) {
      await named(name).start({ context });
      if (event) await named(name).enqueue(event);
    }
    const addJob = (name, input) => named(name, job).start({ input });
    return { runner, service, named, add, addJob };
  }

  async function filled() {
    const all = await opened();
    const { add, addJob, runner } = all;
    await add('a/new');
    await add('a/nested', 'nest');
    await add('a/over', 'end');
    await add('a/stuck', 'go', { fails: 'timeout for order 17' });
    await add('b/nested', 'nest');
    await add('b/work', 'work', { fails: 'timeout for order 18' });
    await add('é/stuck', 'go', { fails: 'no such account' });
    await addJob('b/job', {});
    await runner.handleDue();
    return all;
  }

  /** Copies an execution that is parked at an event, as `copy-00001` and so on. */
  async function multiply(id, count) {
    const table = rig.database.table('executions');
    const copied =
      'tenant_id, workflow, revision, states, done, queued, handled, updated_at, trouble, checkpoint, trails';
    await rig.database.exec(`
      WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count})
      INSERT INTO ${table} (execution_id, ${copied})
      SELECT 'copy-' || substr(CAST(100000 + i AS text), 2), ${copied} FROM n, ${table} WHERE execution_id = '${id}'`);
  }

  it('counts each workflow, with parents before their children', async () => {
    const { get } = consoleOf((await filled()).runner);
    const states = Object.entries({ a: 3, b: 0, c: 0, over: 1, outer: 2, inner: 2, working: 1, waiting: 0 });
    const counts = { id: 'notebook', profile: 'fsm', version: 1, running: 3, parked: 3, finished: 1, states };
    Object.assign(counts, { parkedIn: Object.entries({ a: 2, working: 1 }), formerStates: [] });
    expect(await get('workflow', { workflow: 'notebook' })).to.eql(counts);
    expect(await get('workflows')).to.have.deep.members([
      counts,
      {
        id: 'job',
        profile: 'flow',
        version: 1,
        running: 0,
        parked: 0,
        finished: 1,
        states: [],
        parkedIn: [],
        formerStates: [],
      },
    ]);
    expect(await get('workflow', { workflow: 'notebook', tenant: 'b' })).to.include({
      running: 1,
      parked: 1,
      finished: 0,
    });
  });

  it('names the states that have executions and are gone from the definition', async () => {
    await filled();
    const spec = { id: 'notebook', profile: 'fsm', initialState: 'a', states: { a: {}, over: {}, working: {} } };
    const { get } = consoleOf((await rig.open({ spec })).runner);
    expect((await get('workflow', { workflow: 'notebook' })).formerStates).to.have.members(['outer', 'inner']);
  });

  it("shows nothing of a tenant that is not the user's", async () => {
    const { runner, add } = await filled();
    await add('\uFFFD/bent');
    const ofB = ['b/nested', 'b/work'];
    for (const [tenants, names, parked] of [
      [[], [], []],
      [['\uD800', 'a\0', ''], [], []],
      [['b'], ofB, ['b/work']],
      [
        ['é', 'b', ...upTo(700).map((n) => `t"${n}`)],
        [...ofB, 'é/stuck'],
        ['b/work', 'é/stuck'],
      ],
    ]) {
      const { get, list } = consoleOf(runner, tenants);
      expect(namesOf(await list())).to.eql(names);
      expect(namesOf(await list({ status: 'parked' }))).to.eql(parked);
      const counts = (await get('workflows')).find(({ id }) => id === 'notebook');
      expect(counts).to.include({ running: names.length - parked.length, parked: parked.length, finished: 0 });
      const { total, groups } = await get('parked');
      expect([total, groups.flatMap(namesOf)]).to.eql([parked.length, parked]);
      for (const route of ['workflows', 'workflow', 'executions', 'parked', 'parked-group'])
        await get(route, { workflow: 'notebook', tenant: 'a', key: 'k' }, 404);
    }
  });

  it('combines the filters of a list', async () => {
    const { list } = consoleOf((await filled()).runner);
    for (const [filters, expected] of [
      [{ tenant: 'b', id: '', state: '', status: '' }, ['b/nested', 'b/work']],
      [{ id: 'ne' }, ['a/nested', 'a/new', 'b/nested']],
      [{ state: 'outer' }, ['a/nested', 'b/nested']],
      [{ state: 'out' }, []],
      [{ status: 'running' }, ['a/nested', 'a/new', 'b/nested']],
      [{ status: 'parked' }, ['a/stuck', 'b/work', 'é/stuck']],
      [{ status: 'finished' }, ['a/over']],
      [{ state: 'a', status: 'parked' }, ['a/stuck', 'é/stuck']],
      [{ tenant: 'a', id: 'n', state: 'a', status: 'running' }, ['a/new']],
    ])
      expect(namesOf(await list(filters)), JSON.stringify(filters)).to.eql(expected);
  });

  it('takes the start of an id as plain text', async () => {
    const { runner, add } = await opened();
    for (const id of ['%1', '_1', 'x1', 'X1', 'x\u{10FFFF}z', '\\1', "'1"]) await add(`a/${id}`);
    const { list } = consoleOf(runner);
    for (const id of ['%', '_', 'X', '\\', "'"]) expect(namesOf(await list({ id }))).to.eql([`a/${id}1`]);
    expect(namesOf(await list({ id: 'x' }))).to.eql(['a/x1', 'a/x\u{10FFFF}z']);
  });

  it('lists 25 a page, and goes on from one tenant to the next', async () => {
    const { runner, add } = await opened();
    const names = ['a', 'b', 'c'].flatMap((tenant) => upTo(20).map((n) => `${tenant}/${n + 10}`));
    await Promise.all(names.map((name) => add(name)));
    const all = await consoleOf(runner).pages('executions', { workflow: 'notebook' });
    expect(all.map(namesOf)).to.eql([names.slice(0, 25), names.slice(25, 50), names.slice(50)]);
    const some = consoleOf(runner, ['c', 'a']);
    const pages = await some.pages('executions', { workflow: 'notebook', state: 'a' });
    expect(pages.flatMap(namesOf)).to.eql(names.filter((name) => name[0] !== 'b'));
    expect(namesOf(await some.list({ after: all[0].next }))).to.eql(names.slice(40));
  });

  it('gives the status, the leaves and the error of each item', async () => {
    const { runner, add, named } = await opened({ attempts: 2 });
    await add('a/nested', 'nest');
    await add('a/retrying', 'go', { fails: 'not yet' });
    await runner.handleDue();
    await named('a/nested').enqueue('note');
    const [nested, retrying] = (await consoleOf(runner).list()).items;
    expect(nested).to.eql({
      ...{ workflow: 'notebook', tenant: 'a', id: 'nested', serial: 1, revision: 2 },
      ...{ status: 'active', states: ['inner'], queued: 1, updatedAt: rig.clock.now() },
    });
    expect(retrying.status).to.equal('retrying');
    expect(retrying.error).to.include('not yet');
  });

  it('tells done, failed and cancelled apart without loading a checkpoint', async () => {
    const { runner, add, addJob, named } = await opened();
    const large = `\0\uD800,"halt":{${'é'.repeat(100_000)}`;
    await add('a/cancelled', undefined, { large });
    await named('a/cancelled').cancel('no longer wanted');
    await add('a/done', 'end', { large });
    await addJob('a/done', { large });
    await addJob('a/failed', { large, fails: 'out of stock' });
    await runner.handleDue();
    runner.context.store.load = () => Promise.reject(new Error('A checkpoint was loaded.'));
    const { list } = consoleOf(runner);
    const items = [...(await list()).items, ...(await list({ workflow: 'job' })).items];
    expect(items.map(({ status }) => status)).to.eql(['cancelled', 'done', 'done', 'failed']);
    expect(items[3].error).to.include('out of stock');
  });

  it("does not take a context's own field 'halt' for the execution's", async () => {
    const { runner, add, named } = await opened();
    await add('a/cancelled', undefined, { first: 1, halt: { reason: 'completed' } });
    await named('a/cancelled').cancel();
    await add('a/done', 'end', { first: 1, halt: { reason: 'cancelled' } });
    await runner.handleDue();
    expect((await consoleOf(runner).list()).items.map(({ status }) => status)).to.eql(['cancelled', 'done']);
  });

  it('refuses an unknown workflow, status or cursor', async () => {
    const { get, post } = consoleOf((await opened()).runner);
    for (const route of ['workflow', 'diagram', 'executions']) await get(route, { workflow: 'other' }, 404);
    for (const wrong of [{ status: 'failed' }, { after: 'o-17' }, { id: '\0' }, { tenant: '\0' }])
      await get('executions', { workflow: 'notebook', ...wrong }, 400);
    await get('parked-group', {}, 400);
    for (const body of [{}, { key: 3 }, { key: 'k', after: 3 }]) await post('retry-group', body, 400);
  });

  it('groups errors that differ only in ids, numbers and quoted values', async () => {
    const { runner, add } = await opened();
    const errors = {
      'a/1': "can't charge 12.50 to 'Ann O'Hara' for 0b9c1f0e-6d0a-4c58-9d3e-7a2f5e8b1c44",
      'a/2': 'can\'t charge -7 to "Bo" for ord_x9',
      'a/carol': "can't charge 1,000 to carol@example.com for carol",
      'b/1': 'items 1, 2, 3 are gone',
      'b/2': 'items 4 are gone',
      'c/1': "can't refund 12.50 to 'Ann' for 17",
    };
    for (const [name, fails] of Object.entries(errors)) await add(name, 'go', { fails });
    await runner.handleDue();
    const { total, groups, ungrouped } = await consoleOf(runner).get('parked');
    expect(groups.map(namesOf)).to.eql([['a/1', 'a/2', 'a/carol'], ['b/1', 'b/2'], ['c/1']]);
    expect([total, ungrouped, groups.map(({ count }) => count)]).to.eql([6, 0, [3, 2, 1]]);
    expect(groups[0].error.message).to.include(errors['a/1']);
  });

  it('finds what is parked at an event, a timer or an invocation, in every workflow, and once', async () => {
    const { runner, add, addJob, named } = await opened();
    const context = { fails: 'down' };
    for (const event of ['go', 'wait', 'work']) await add(`a/${event}`, event, context);
    await add('a/both', 'work', context);
    await addJob('a/job', context);
    await runner.handleDue();
    await named('a/both').enqueue('note');
    await rig.clock.advance(1000);
    await runner.handleDue();
    const { total, groups } = await consoleOf(runner).get('parked');
    expect(groups.flatMap(namesOf)).to.have.members(['a/both', 'a/go', 'a/job', 'a/wait', 'a/work']);
    expect(total).to.equal(5);
    expect(groups.flatMap(({ places }) => places)).to.include.deep.members([
      { workflow: 'notebook', name: 'go' },
      { workflow: 'notebook', name: 'hook' },
      { workflow: 'job', name: 'hook' },
    ]);
  });

  it("retries the user's part of a group, logs who did it, and tells waiters", async () => {
    const { runner, add, named, service } = await opened();
    for (const name of ['a/1', 'b/1']) await add(name, 'go', { fails: `timeout for ${name}`.replace('/', '') });
    await add('a/other', 'go', { fails: 'refused' });
    await runner.handleDue();
    const [{ key }] = (await consoleOf(runner).get('parked')).groups;
    const onlooker = consoleOf(runner);
    onlooker.access.canAct = false;
    await onlooker.post('retry-group', { key }, 403);

    withoutPoll(runner);
    const after = (await logOf(named('a/1'))).length;
    const watcher = named('a/1').watch({ after })[Symbol.asyncIterator]();
    const heard = watcher.next();
    const ofA = consoleOf(runner, ['a']);
    expect(namesOf(await ofA.get('parked-group', { key }))).to.eql(['a/1']);
    expect(await ofA.retry(key)).to.eql([{ retried: 1, skipped: 0 }]);
    await within(heard, 'the watcher');
    await watcher.return();
    expect((await logOf(named('a/1'))).at(-1)).to.include({ source: 'operator', event: 'retry:go', by: 'ann' });
    service.isUp = true;
    await runner.handleDue();
    expect(namesOf(await consoleOf(runner).list({ state: 'b' }))).to.eql(['a/1']);
    expect(namesOf(await consoleOf(runner).list({ status: 'parked' }))).to.eql(['a/other', 'b/1']);
  });

  for (const what of ['its group', 'its item']) {
    it(`retries a parked invocation by ${what}, and leaves alone an event that is between two tries`, async () => {
      const { runner, add, named } = await opened({ attempts: 2 });
      await add('a/1', 'work', { fails: 'down' });
      await runner.handleDue();
      const { get, post, retry } = consoleOf(runner);
      const [{ key, items }] = (await get('parked')).groups;
      await named('a/1').enqueue('note');
      await runner.handleDue();
      const [{ workflow, tenant, id, serial, revision }] = items;
      if (what === 'its group') expect(await retry(key)).to.eql([{ retried: 1, skipped: 0 }]);
      else await post('retry', { serial, revision, parkedOnly: true }, 200, { workflow, tenant, id });
      expect((await get('parked')).total).to.equal(0);
      expect((await logOf(named('a/1'))).filter(({ by }) => by).map(({ event }) => event)).to.eql([
        'retry:invoke:working',
      ]);
    });
  }

  it('skips an execution of a group that has since been parked with another error', async () => {
    const { runner, add, named } = await opened();
    await add('a/1', 'go', { fails: 'down' });
    await runner.handleDue();
    const { get, retry } = consoleOf(runner);
    const [{ key }] = (await get('parked')).groups;
    const { overview } = runner.context.store;
    const parked = overview.parked.bind(overview);
    overview.parked = (...query) =>
      parked(...query).finally(async () => {
        await named('a/1').discard();
        await named('a/1').enqueue('note', 'charged twice');
        await runner.handleDue();
      });
    expect(await retry(key)).to.eql([{ retried: 0, skipped: 1 }]);
  });

  it('opens no execution again to hide secrets in errors that have not changed', async () => {
    const { runner, add } = await opened();
    await Promise.all(upTo(110).map((n) => add(`a/${n}`, 'go', { fails: 'x'.repeat(1 + (n % 11)) })));
    await runner.handleDue();
    const spy = spiedStore(rig.database.store());
    const later = await rig.open({ store: spy.store, spec: notebook({ events: { signIn: { secret: 'pin' } } }) });
    const { get } = consoleOf(later.runner);
    const first = await get('parked');
    spy.reads.length = 0;
    expect([await get('parked'), spy.reads.length]).to.eql([first, 0]);
  });

  it('gives the counts and groups of a large store again, to the same tenants, for a while or until an action', async () => {
    const { runner, add, named } = await opened();
    for (const name of ['t/many', 't/mine', 't/theirs', 'u/other']) await add(name, 'go', { fails: 'down' });
    await runner.handleDue();
    await multiply('many', 10_000);
    const { access, get, post } = consoleOf(runner);
    const totals = async () => [(await get('workflow', { workflow: 'notebook' })).parked, (await get('parked')).total];
    const date = install({ now: Date.now(), toFake: ['Date'] });
    try {
      expect(await totals()).to.eql([10_004, 10_004]);
      await named('t/theirs').discard();
      expect(await totals()).to.eql([10_004, 10_004]);
      access.tenants = ['u'];
      expect(await totals()).to.eql([1, 1]);
      access.tenants = 'all';
      date.tick(5000);
      expect(await totals()).to.eql([10_003, 10_003]);
      await post('discard', {}, 200, { workflow: 'notebook', tenant: 't', id: 'mine' });
      expect(await totals()).to.eql([10_002, 10_002]);
    } finally {
      date.uninstall();
    }
  });

  it('retries a group in parts, each execution once, although it parks again at once', async () => {
    const { runner, add } = await opened();
    const names = upTo(110).map((n) => `a/${n + 100}`);
    await Promise.all(names.map((name) => add(name, 'go', { fails: 'down' })));
    await runner.handleDue();
    const { get, pages, retry } = consoleOf(runner);
    const [{ key, items, count }] = (await get('parked')).groups;
    expect([items.length, count]).to.eql([10, 110]);
    expect((await pages('parked-group', { key })).flatMap(namesOf)).to.eql(names);
    expect((await retry(key, () => runner.handleDue())).map(({ retried }) => retried)).to.eql([100, 10]);
    expect((await get('parked')).total).to.equal(110);
  });

  it('hides a value in an error that was stored before its field was secret', async () => {
    const { runner, add } = await opened();
    await add('a/1', 'go', { fails: 'hunter-two' });
    await runner.handleDue();
    const textsOf = async ({ get, list }) => {
      const parked = await get('parked');
      const views = [parked, await get('parked-group', { key: parked.groups[0].key }), await list()];
      return views.map((view) => JSON.stringify(view));
    };
    for (const text of await textsOf(consoleOf(runner))) expect(text).to.include('hunter-two');
    const later = await rig.open({ spec: notebook({ events: { signIn: { secret: 'fails' } } }) });
    for (const text of await textsOf(consoleOf(later.runner))) expect(text).not.to.include('hunter-two');
  });

  it('skips an execution that somebody else has mended meanwhile', async () => {
    const { runner, add, named } = await opened();
    for (const name of ['a/1', 'a/2']) await add(name, 'go', { fails: 'down' });
    await runner.handleDue();
    const { get, retry } = consoleOf(runner);
    const [{ key }] = (await get('parked')).groups;
    const { overview } = runner.context.store;
    const parked = overview.parked.bind(overview);
    overview.parked = (...query) => parked(...query).finally(() => named('a/1').discard());
    expect(await retry(key)).to.eql([{ retried: 1, skipped: 1 }]);
  });

  it('leaves ungrouped what is too much to read, and still finds all of a group', async () => {
    const { runner, add } = await opened();
    for (const [id, fails] of Object.entries({ a: 'rare', many: 'common', z: 'rare' }))
      await add(`t/${id}`, 'go', { fails });
    await runner.handleDue();
    await multiply('many', 6000);
    const { get, pages } = consoleOf(runner);
    const { total, groups, ungrouped } = await get('parked');
    expect([total, groups.map(({ count }) => count), ungrouped]).to.eql([6003, [4999, 1], 1003]);
    expect((await pages('parked-group', { key: groups[1].key })).map(namesOf)).to.eql([['t/a'], ['t/z']]);
  });

  it('shows the 50 largest groups', async () => {
    const { runner, add } = await opened();
    await Promise.all(upTo(53).map((n) => add(`a/${n}`, 'go', { fails: 'x'.repeat(n + 1) })));
    await add('z/1', 'go', { fails: 'x'.repeat(53) });
    await runner.handleDue();
    const { total, groups, ungrouped } = await consoleOf(runner).get('parked');
    expect([total, groups.length, groups[0].count, ungrouped]).to.eql([54, 50, 2, 3]);
  });

  it('answers 503 once the runner is closed', async () => {
    const { runner } = await opened();
    await runner.close();
    const { get, post } = consoleOf(runner);
    await get('workflows', {}, 503);
    await post('retry-group', { key: 'k' }, 503);
  });
});

onSqlite("the console's diagram", (rig) => {
  async function diagramsOf(workflow, loadViz = (load) => load()) {
    const { get } = consoleOf((await rig.open({ spec: workflow })).runner);
    const { require: original } = Module.prototype;
    Module.prototype.require = function (name) {
      return name === '@viz-js/viz' ? loadViz(() => original.call(this, name)) : original.call(this, name);
    };
    const draw = () => get('diagram', { workflow: workflow.id });
    return Promise.all([draw(), draw()]).finally(() => (Module.prototype.require = original));
  }

  it('is drawn once for a workflow', async () => {
    let drawings = 0;
    const [first, second] = await diagramsOf(notebook(), (load) => (drawings++, load()));
    expect(first.svg).to.match(/^<svg[^]*>over</);
    expect([second, drawings]).to.eql([first, 1]);
  });

  it('says what to install if the package is missing', async () => {
    const [{ whyNot }] = await diagramsOf(notebook(), () => {
      throw Object.assign(new Error("Cannot find module '@viz-js/viz'"), { code: 'MODULE_NOT_FOUND' });
    });
    expect(whyNot).to.include('npm install @viz-js/viz');
  });

  it('is not laid out if it has very many boxes or crossing arrows', async () => {
    const statesOf = (count) => Object.fromEntries(upTo(count).map((n) => [`s${n}`, {}]));
    const arrow = (n) => [`e${n}`, { from: `s${n % 100}`, to: `s${(n * 7) % 97}` }];
    for (const parts of [
      { states: statesOf(600) },
      { states: statesOf(100), events: Object.fromEntries(upTo(300).map(arrow)) },
    ])
      expect((await diagramsOf(notebook(parts)))[0].whyNot).to.include('too large');
  });
});
