import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { Client } from 'pg';
import { until } from '../../support/wait';
import {
  cutConnections,
  expectStoreFailure,
  fleetRig,
  newDatabase,
  OTHER_SESSIONS,
  rejection,
  seenBy,
  sql,
  whenSeen,
} from './fleet-rig';

const LOST = /the connection failed/;

describe('a lost connection to PostgreSQL', () => {
  const open = fleetRig();
  let url: string;
  beforeEach(async () => (url = await newDatabase()));

  const allGone = () => until(async () => (await sql(url, `SELECT ${OTHER_SESSIONS}`)).length === 0);

  it('goes unnoticed if it was idle', async () => {
    const execution = await (await open(url)).start();
    await execution.enqueue('add', 1);
    await cutConnections(url);
    await allGone();
    expect((await execution.send('add', 2)).runtime.context.seen).to.deep.equal([2]);
  });

  it('fails the statement that it was running, and the send can be repeated', async () => {
    const execution = await (await open(url)).start();
    const holder = new Client(url);
    await holder.connect();
    await holder.query('BEGIN; SELECT FROM stemflow.executions FOR UPDATE');
    const failed = rejection(execution.send('add', 1, { idempotencyKey: 'k' }));
    const cutWaiter = `SELECT pg_terminate_backend(pid) ${OTHER_SESSIONS} AND wait_event_type = 'Lock'`;
    await until(async () => (await sql(url, cutWaiter)).length > 0);
    expectStoreFailure(await failed, LOST);
    await holder.end();

    await execution.send('add', 1, { idempotencyKey: 'k' });
    expect(await seenBy(execution)).to.deep.equal([1]);
  });

  const MOMENTS = {
    'during a statement of the write': (tx) => tx.query('SELECT pg_terminate_backend(pg_backend_pid())'),
    'between two statements of the write': (tx) =>
      cutConnections(url)
        .then(allGone)
        .then(() => tx.query('SELECT')),
    'just before the commit': () => cutConnections(url).then(allGone),
  };
  for (const [moment, cut] of Object.entries(MOMENTS)) {
    it(`undoes the transaction ${moment}, and is not taken for the event's fault`, async () => {
      await sql(url, 'CREATE TABLE notes (n integer)');
      const onEvent = ({ payload, inTransaction }) =>
        inTransaction(async (tx) => {
          await tx.query('INSERT INTO notes VALUES ($1)', [payload]);
          if (payload === 1) await cut(tx);
        });
      const execution = await (await open(url, { onEvent })).start();
      expectStoreFailure(await rejection(execution.send('add', 1)), LOST);

      await execution.send('add', 2);
      expect(await seenBy(execution)).to.deep.equal([2]);
      expect(await sql(url, 'TABLE notes')).to.deep.equal([{ n: 2 }]);
      expect(await sql(url, 'SELECT FROM stemflow.log')).to.have.length(2);
    });
  }

  it('is reported by a worker, which goes on and applies each event once', async () => {
    let cuts = 0;
    const onEvent = ({ inTransaction }) => inTransaction(() => cuts++ < 2 && cutConnections(url));
    const node = await open(url, { onEvent });
    const execution = await node.start();
    for (const n of [1, 2, 3]) await execution.enqueue('add', n);
    await node.work();
    await until(() => cuts > 2);
    expect(await whenSeen(execution, 3)).to.deep.equal([1, 2, 3]);
    expect(node.errors).not.to.have.length(0);
    for (const error of node.errors) expectStoreFailure(error, /^PostgreSQL failed/);
  });

  it('does not make a worker spin while it cannot fetch a job', async () => {
    const node = await open(url);
    const execution = await node.start();
    await execution.enqueue('add', 1);
    await sql(url, "ALTER TABLE bullmq.job ADD CONSTRAINT stuck CHECK (state <> 'active')");
    await node.work();
    await until(() => node.errors.length > 0);
    await sleep(300);
    expect(node.errors.length).to.be.below(10);

    await sql(url, 'ALTER TABLE bullmq.job DROP CONSTRAINT stuck');
    expect(await whenSeen(execution, 1)).to.deep.equal([1]);
  });
});
