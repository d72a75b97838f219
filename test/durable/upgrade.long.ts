import { expect } from 'chai';
import { container } from 'tsyringe';
import { gate, rejectionOf } from '../support/actor-rig';
import { buildSchema1Release } from '../support/released';
import { boom, logOf, note, notebook, onEachStore, seenBy, upTo } from '../support/store-rig';
import { until } from '../support/wait';

let released;
before(() => void (released = buildSchema1Release()));

onEachStore('a fleet that is upgraded from schema 1', (rig) => {
  const runners = [];
  afterEach(() => Promise.all(runners.splice(0).map((runner) => runner.close())));

  async function openReleased({ spec = notebook(), code = {}, retry = undefined } = {}) {
    const { kind, path, url, schema } = rig.database;
    const services = container.createChildContainer();
    for (const [name, useValue] of Object.entries({ hook: () => undefined, note, ...code }))
      services.register(name, { useValue });
    const engine = new released.Engine({ container: services, tenantId: 'acme', clock: rig.clock });
    const store =
      kind === 'sqlite'
        ? new released.SqliteStore(path, { pollInterval: 10 })
        : new released.PostgresStore(url, { schema, sweepInterval: 200 });
    const runner = await released.Runner.open({ engine, store, workflows: [spec], retry });
    runners.push(runner);
    return { runner, named: (executionId) => runner.execution(spec, { executionId }) };
  }

  it('loses nothing while an old process goes on working beside a new one', async () => {
    const older = await openReleased();
    const ids = ['p', 'q', 'r'];
    for (const id of ids) await older.named(id).start();
    await older.runner.work({ onError: expect.fail });

    const post = async (n, from) => {
      for (const id of ids)
        await from.named(id)[n % 3 === 0 ? 'send' : 'enqueue']('note', n, { idempotencyKey: `k${n}` });
      await from.named('p').send('nonsense');
    };
    const opening = rig.open();
    for (const n of upTo(10)) await post(n, older);
    const newer = await opening;
    await newer.runner.work({ onError: expect.fail });
    for (const n of upTo(30)) await post(10 + n, n % 2 === 0 ? older : newer);

    for (const id of ids) {
      await until(async () => (await newer.named(id).summary()).queued === 0);
      expect(await seenBy(newer.named(id))).to.have.members(upTo(40));
      expect(await seenBy(older.named(id))).to.eql(await seenBy(newer.named(id)));
      const numbers = (await logOf(newer.named(id))).map(({ number }) => number);
      expect(numbers).to.eql(numbers.map((_, index) => index + 1));
    }
  });

  it("takes an old process's commit for a change, and runs the handlers again", async () => {
    const older = await openReleased();
    const [began, held] = [gate(), gate()];
    const newer = await rig.started({ hook: () => (began.open(), held.passed) });
    const sent = newer.one.send('note', 'new');
    await began.passed;
    await older.named('x').send('note', 'old');
    held.open();
    await sent;
    expect(await seenBy(newer.one)).to.eql(['old', 'new']);
  });

  it('refuses an old process that starts afterwards, and says why', async () => {
    await rig.started();
    expect((await rejectionOf(openReleased())).message).to.match(/newer schema \d.*Upgrade stemflow/);
  });

  it('gives work that the old release had tried the keys that it had then', async () => {
    const spec = notebook({
      states: { b: { timer: { delay: 0, action: 'hook' } } },
      events: { twice: { action: ['record', 'record', 'hook'] }, toB: { to: 'b' } },
    });
    const [before, afterwards] = [[], []];
    const record =
      (keys) =>
      (_, { key }) =>
        void keys.push(key);
    const failing = (...args) => (record(before)(...args), boom());
    const older = await openReleased({ spec, code: { record: record(before), hook: failing }, retry: { attempts: 1 } });
    const work = {
      queued: (execution) => execution.enqueue('twice'),
      keyed: (execution) => execution.enqueue('twice', undefined, { idempotencyKey: 'k' }),
      timed: (execution) => execution.send('toB'),
    };
    for (const [id, add] of Object.entries(work)) {
      await older.named(id).start();
      await add(older.named(id));
      await older.runner.handleDue();
    }

    const newer = await rig.open({ spec, code: { record: record(afterwards) }, hook: record(afterwards) });
    for (const id of Object.keys(work)) {
      await newer.named(id).retry();
      await newer.runner.handleDue();
    }
    expect(afterwards).to.have.lengthOf(7).and.eql(before);
  });
});
