import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { Pool } from 'pg';
import { gate } from '../../support/actor-rig';
import { itAtFullSize } from '../../support/size';
import { upTo } from '../../support/store-rig';
import { until, within } from '../../support/wait';
import { expectStoreFailure, fleetRig, newDatabase, rejection, seenBy, sessionsWaitingFor } from './fleet-rig';

describe('more calls than connections', () => {
  const open = fleetRig();
  const pools = [];
  let url: string;
  beforeEach(async () => (url = await newDatabase()));
  afterEach(() => Promise.all(pools.splice(0).map((pool) => pool.end())));

  function poolWith(options) {
    pools.push(new Pool({ connectionString: url, ...options }));
    return pools.at(-1);
  }

  /** `count` executions, whose events run `write` if their payload is 'write'. */
  async function writing(connection, count, write, options = {}) {
    const onEvent = (step) => step.payload === 'write' && step.inTransaction(() => write(node));
    const node = await open(connection, { ...options, onEvent });
    const executions = [];
    while (executions.length < count) executions.push(await node.start(crypto.randomUUID()));
    const sendAll = () => Promise.all(executions.map((each) => each.send('add', 'write')));
    return { node, executions, sendAll };
  }

  async function expectAllOk(sending) {
    const results: any[] = await within(sending, 'the sends');
    expect(new Set(results.flat().map(({ status }) => status))).to.eql(new Set(['ok']));
  }

  const read = (node) =>
    node
      .execution('absent')
      .get()
      .catch((error) => expect(error.code).not.to.equal('store_failed'));

  for (const poolSize of [1, 2, 16]) {
    it(`all succeed when their writes read through the runner, with a pool of ${poolSize}`, async () => {
      await expectAllOk((await writing(url, 40, read, { poolSize })).sendAll());
    });
  }

  it("all succeed when two stores share the user's pool", async () => {
    const pool = poolWith({ max: 4 });
    const slowRead = (node) => sleep(20).then(() => read(node));
    const both = [await writing(pool, 8, slowRead), await writing(pool, 8, slowRead)];
    await expectAllOk(Promise.all(both.map(({ sendAll }) => sendAll())));
  });

  it('serve reads, and sends with no write, while slow writes wait', async () => {
    const held = gate();
    let writes = 0;
    const { node, sendAll } = await writing(url, 10, () => (writes++, held.passed), { poolSize: 4 });
    const sending = sendAll();
    await until(() => writes >= 2);
    const other = await within(node.start(), 'a start');
    await within(other.send('add', 1), 'a send');
    expect(await seenBy(other)).to.eql([1]);
    held.open();
    await expectAllOk(sending);
  });

  it("serve a write's read while other calls wait for the row that it has locked", async () => {
    const [began, held] = [gate(), gate()];
    const write = (node) => (began.open(), held.passed.then(() => read(node)));
    const { executions, sendAll } = await writing(url, 1, write, { poolSize: 4 });
    const sending = sendAll();
    await began.passed;
    const queued = Promise.all(upTo(10).map((n) => executions[0].enqueue('add', n)));
    await until(async () => (await sessionsWaitingFor(url, 'Lock')) >= 2);
    held.open();
    await expectAllOk(sending);
    await queued;
    expect((await executions[0].summary()).queued).to.equal(10);
  });

  itAtFullSize("wait their turn for longer than the pool's timeout while the queue moves", async () => {
    const pool = poolWith({ max: 3, connectionTimeoutMillis: 2000 });
    await expectAllOk((await writing(pool, 50, () => sleep(100))).sendAll());
  });

  it('say that the store is overloaded when no connection comes free', async () => {
    const [began, held] = [gate(), gate()];
    const pool = poolWith({ max: 3, connectionTimeoutMillis: 1000 });
    const { executions } = await writing(pool, 2, () => (began.open(), held.passed));
    const first = executions[0].send('add', 'write');
    await began.passed;
    const error = await rejection(executions[1].send('add', 'write')).finally(held.open);
    expectStoreFailure(error, /overloaded: no connection to PostgreSQL came free in 1000 ms/);
    await first;
    expect((await executions[1].send('add', 'write')).runtime.context.seen).to.eql(['write']);
  });

  it("say that the user's pool is overloaded when the application has taken all of it", async () => {
    const pool = poolWith({ max: 1, connectionTimeoutMillis: 1000 });
    const execution = await (await open(pool)).start();
    const taken = await pool.connect();
    const errors = await Promise.all(upTo(100).map(() => rejection(execution.get()))).finally(() => taken.release());
    for (const error of errors) expectStoreFailure(error, /is overloaded/);
  });
});
