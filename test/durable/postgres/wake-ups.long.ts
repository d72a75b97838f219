import { expect } from 'chai';
import { setTimeout as sleep } from 'node:timers/promises';
import { itAtFullSize } from '../../support/size';
import { until } from '../../support/wait';
import { acceptJobs, fleetRig, newDatabase, NO_SWEEP, refuseJobs, sql, tally, whenSeen } from './fleet-rig';

describe('waking an execution on PostgreSQL', () => {
  const open = fleetRig();
  let url: string;
  beforeEach(async () => (url = await newDatabase()));

  const firstSweepDone = () =>
    until(async () => (await sql(url, "SELECT FROM bullmq.event WHERE event = 'completed'")).length > 0);

  it('acknowledges an event and a timer whose jobs are lost, and the sweep finds both', async () => {
    const node = await open(url, { sweepInterval: 100 });
    const [queued, timed] = [await node.start('queued'), await node.start('timed')];
    await node.work();
    await refuseJobs(url);
    expect(await queued.enqueue('add', 1)).to.deep.equal({ repeated: false });
    expect((await timed.send('arm')).status).to.equal('ok');
    expect(await sql(url, "SELECT FROM bullmq.job WHERE name <> 'sweep'")).to.deep.equal([]);

    await acceptJobs(url);
    expect([await whenSeen(queued, 1), await whenSeen(timed, 1)]).to.deep.equal([[1], ['rang']]);
  });

  it('sweeps at its own interval after a process with a longer one, also once a sweep has been late', async () => {
    const earlier = await open(url, NO_SWEEP);
    await earlier.work();
    await earlier.runner.close();
    const restarted = await open(url, { sweepInterval: 100 });
    await restarted.work();
    await restarted.runner.close();
    const schedules = () => sql(url, 'SELECT max(next_run_ms) AS next FROM bullmq.scheduler');
    await sleep(300);

    const node = await open(url, { sweepInterval: 100 });
    await node.work();
    const startedAt = Date.now();
    await until(async () => (await schedules())[0].next > startedAt);
    expect(Number((await schedules())[0].next)).to.be.below(Date.now() + 1000);
  });

  it('needs no sweep for an event stored after a drain found the queue empty, while its job is active', async () => {
    const execution = await (await open(url)).start();
    const worker = await open(url, NO_SWEEP);
    const work = worker.store.work.bind(worker.store);
    let drains = 0;
    worker.store.work = (order) =>
      work({
        ...order,
        async drain(key) {
          const dueAt = await order.drain(key);
          if (++drains === 1) await execution.enqueue('add', 2);
          return dueAt;
        },
      });
    await worker.work();
    await firstSweepDone();
    await execution.enqueue('add', 1);
    expect(await whenSeen(execution, 2)).to.deep.equal([1, 2]);
  });

  it('needs no sweep for an event stored while the last one runs', async () => {
    const execution = await (await open(url)).start();
    await (
      await open(url, { ...NO_SWEEP, onEvent: ({ payload }) => payload === 1 && execution.enqueue('add', 2) })
    ).work();
    await firstSweepDone();
    await execution.enqueue('add', 1);
    expect(await whenSeen(execution, 2)).to.deep.equal([1, 2]);
  });

  it('needs no sweep for an event stored while the parked one before it is being discarded', async () => {
    const onEvent = ({ payload }) => payload === 'bad' && Promise.reject(new Error('no'));
    await (await open(url, { ...NO_SWEEP, onEvent, retry: { attempts: 1 } })).work();
    await firstSweepDone();
    const operator = await open(url, NO_SWEEP);
    const execution = await operator.start();
    await execution.enqueue('add', 'bad');
    await until(async () => (await sql(url, "SELECT FROM bullmq.job WHERE name = 'wake'")).length === 0);

    const other = (await open(url)).execution();
    const commit = operator.store.commit.bind(operator.store);
    operator.store.commit = (change) => other.enqueue('add', 'good').then(() => commit(change));
    await execution.discard();
    expect(await whenSeen(execution, 1)).to.deep.equal(['good']);
  });

  it('gives a distant timer no job until it is near', async () => {
    const [near, far] = [tally('near', 1000), tally('far', 90 * 86_400_000)];
    const node = await open(url, { workflows: [near, far], sweepInterval: 100 });
    for (const workflow of [near, far]) await (await node.start('e', workflow)).send('arm');
    expect(await sql(url, 'SELECT FROM bullmq.job')).to.deep.equal([]);
    await node.work();
    expect(await whenSeen(node.execution('e', near), 1)).to.deep.equal(['rang']);
    expect(await sql(url, "SELECT FROM bullmq.job WHERE data->>'workflow' = 'far'")).to.deep.equal([]);
  });

  itAtFullSize('reaches, in one sweep, more executions than one batch holds, all due at one instant', async () => {
    const node = await open(url, NO_SWEEP);
    await (await node.start()).send('arm');
    const columns = 'revision, handled, timer_at, updated_at, done, tenant_id, workflow, states, trails';
    await sql(
      url,
      `INSERT INTO stemflow.executions (${columns}, execution_id, checkpoint)
       SELECT ${columns}, 'e' || n, replace(checkpoint, '"e"', '"e' || n || '"')
       FROM stemflow.executions, generate_series(1, 600) n`,
    );
    await node.work(16);
    const fired = async () =>
      (await sql(url, `SELECT FROM stemflow.executions WHERE checkpoint LIKE '%["rang"]%'`)).length;
    await until(async () => (await fired()) === 601);
    expect(await sql(url, 'SELECT FROM stemflow.executions WHERE due_at IS NOT NULL')).to.deep.equal([]);
    expect(node.errors).to.deep.equal([]);
  });

  it('schedules the sweep again if its next job has gone', async () => {
    const node = await open(url, { sweepInterval: 100 });
    const execution = await node.start();
    await node.work();
    await until(async () => (await sql(url, "DELETE FROM bullmq.job WHERE state = 'delayed' RETURNING id")).length > 0);
    await refuseJobs(url);
    await execution.enqueue('add', 1);
    await acceptJobs(url);
    expect(await whenSeen(execution, 1)).to.deep.equal([1]);
  });
});
