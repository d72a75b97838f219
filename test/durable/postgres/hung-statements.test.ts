import { expect } from 'chai';
import { ManualClock } from 'stemflow';
import { until, within } from '../../support/wait';
import { fleetRig, newDatabase, rejection, seenBy, sessionsWaitingFor, sql, whileHolding } from './fleet-rig';

const SLEEP = 'SELECT pg_sleep(1000)';

describe('a statement of a write that hangs on PostgreSQL', () => {
  const open = fleetRig();
  let url: string;
  let clock: ManualClock;
  beforeEach(async () => {
    url = await newDatabase();
    clock = new ManualClock(0);
    await sql(url, 'CREATE TABLE notes (n integer); CREATE TABLE guarded ()');
  });

  /** Sends an event whose write inserts a note and then hangs, and waits until the server shows that. */
  async function hanging(hang, waitsFor: 'Lock' | 'Timeout' = 'Timeout') {
    const onEvent = ({ payload, inTransaction }) =>
      inTransaction(async (tx) => {
        await tx.query('INSERT INTO notes VALUES ($1)', [payload]);
        if (payload === 1) await hang(tx);
      });
    const node = await open(url, { onEvent, clock, eventTimeout: '30s', poolSize: 1 });
    const execution = await node.start();
    const sent = execution.send('add', 1);
    await until(() => sessionsWaitingFor(url, waitsFor));
    return { node, execution, sent };
  }

  async function expectToBeUndone({ execution, sent }, code) {
    expect((await within<any>(sent, 'the send')).error.code).to.equal(code);
    await execution.send('add', 2);
    expect([await seenBy(execution), await sql(url, 'TABLE notes')]).to.eql([[2], [{ n: 2 }]]);
  }

  const HANGS = {
    'it is awaited': (tx) => tx.query(SLEEP),
    'it is not awaited': (tx) => void tx.query(SLEEP),
    'others are queued behind it': (tx) =>
      Promise.all(['SAVEPOINT s', SLEEP, 'ROLLBACK TO s', SLEEP].map((statement) => tx.query(statement))),
  };
  for (const [how, hang] of Object.entries(HANGS)) {
    it(`is ended by eventTimeout when ${how}`, async () => {
      const hung = await hanging(hang);
      await clock.advance('30s');
      await expectToBeUndone(hung, 'timeout');
      expect(await sessionsWaitingFor(url, 'Timeout')).to.equal(0);
    });
  }

  it('is ended by eventTimeout while it waits for a lock', () =>
    whileHolding(url, 'LOCK guarded', async () => {
      const hung = await hanging((tx) => tx.query('TABLE guarded'), 'Lock');
      await clock.advance('30s');
      await expectToBeUndone(hung, 'timeout');
    }));

  it("is ended when the write throws beside it, and the write's error is the event's", async () => {
    const fail = () =>
      until(() => sessionsWaitingFor(url, 'Timeout')).then(() => Promise.reject(new Error('no stock')));
    const onEvent = ({ inTransaction }) => inTransaction((tx) => Promise.all([tx.query(SLEEP), fail()]));
    const execution = await (await open(url, { onEvent })).start();
    expect((await within<any>(execution.send('add', 1), 'the send')).error.message).to.include('no stock');
    expect(await sessionsWaitingFor(url, 'Timeout')).to.equal(0);
  });

  it('is ended by close({ timeout }), and leaves no lock', async () => {
    const { node, sent } = await hanging((tx) => tx.query(SLEEP));
    const failure = rejection(sent);
    await within(node.runner.close({ timeout: 0 }), 'close');
    expect((await failure).code).to.equal('runner_closed');
    await within(sql(url, 'BEGIN; LOCK notes, stemflow.executions; COMMIT'), 'the locks');
    expect(await sql(url, 'TABLE notes')).to.eql([]);
  });
});
