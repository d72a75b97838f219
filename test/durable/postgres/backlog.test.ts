import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { itAtFullSize } from '../../support/size';
import { until } from '../../support/wait';
import { acceptJobs, fleetRig, newDatabase, NO_SWEEP, refuseJobs, seenBy, sql, whenSeen } from './fleet-rig';

const upTo = (count: number) => Array.from({ length: count }, (_, n) => n);

function afterEachDrain({ store }, then: () => Promise<void>) {
  const work = store.work.bind(store);
  store.work = (order) => work({ ...order, drain: (key) => order.drain(key).finally(then) });
}

describe('a backlog on PostgreSQL', () => {
  const open = fleetRig();
  let url: string;
  beforeEach(async () => (url = await newDatabase()));

  /** Executions with one queued event each, and no job: only the sweep at a worker's start finds them. */
  async function backlog(size: number) {
    const sender = await open(url);
    const executions = await Promise.all(upTo(size).map((n) => sender.start(`e${n}`)));
    await Promise.all(executions.map((execution) => execution.enqueue('add', 0)));
    await sql(url, 'TRUNCATE bullmq.job, bullmq.dedup, bullmq.event CASCADE');
    return executions;
  }

  const wakeJobs = async () =>
    (await sql(url, "SELECT FROM bullmq.event WHERE event = 'added' AND data ->> 'name' = 'wake'")).length;
  const leases = () => sql(url, 'SELECT FROM stemflow.leases');

  it('needs no job for an execution that finds a slot, and leaves no lease', async () => {
    const executions = await backlog(40);
    const worker = await open(url, NO_SWEEP);
    await worker.work(40);
    for (const execution of executions) expect(await whenSeen(execution, 1)).to.deep.equal([0]);
    await worker.runner.close();
    expect([await wakeJobs(), await leases(), worker.errors]).to.deep.equal([0, [], []]);
  });

  it('has one worker at an execution at a time, while more events come', async () => {
    const executions = await backlog(60);
    const running = new Set();
    const seen = { calls: 0, overlaps: 0 };
    const onEvent = async ({ executionId }) => {
      seen.calls++;
      if (running.has(executionId)) seen.overlaps++;
      running.add(executionId);
      await sleep(seen.calls % 7 === 0 ? 60 : 1);
      running.delete(executionId);
    };
    for (const node of [await open(url, { onEvent }), await open(url, { onEvent })]) await node.work(4);
    for (const n of [1, 2, 3]) await Promise.all(executions.map((execution) => execution.enqueue('add', n)));
    for (const execution of executions) expect(await whenSeen(execution, 4)).to.deep.equal([0, 1, 2, 3]);
    expect(seen).to.deep.equal({ calls: 240, overlaps: 0 });
  });

  it('of slow events fills the slots of every worker, also of one that starts later', async () => {
    const executions = await backlog(8);
    const running = { first: 0, second: 0 };
    for (const name of ['first', 'second']) {
      const onEvent = async () => {
        running[name]++;
        await until(() => running.first + running.second === 8);
      };
      await (await open(url, { onEvent, ...NO_SWEEP })).work(4);
      await until(() => running[name] === 4);
    }
    for (const execution of executions) expect(await whenSeen(execution, 1)).to.deep.equal([0]);
  });

  it('needs no sweep for an event that comes after the last commit under a lease, and gets no job', async () => {
    const [execution] = await backlog(1);
    const worker = await open(url, NO_SWEEP);
    let drains = 0;
    afterEachDrain(worker, async () => {
      if (++drains > 1) return;
      await refuseJobs(url);
      await execution.enqueue('add', 1);
      await acceptJobs(url);
    });
    await worker.work();
    expect(await whenSeen(execution, 2)).to.deep.equal([0, 1]);
  });

  it('is not tried again at once when commits fail', async () => {
    await backlog(40);
    await sql(url, 'ALTER TABLE stemflow.log ADD CHECK (false) NOT VALID');
    const worker = await open(url, NO_SWEEP);
    await worker.work(40);
    await until(() => worker.errors.length >= 40);
    await worker.runner.close();
    expect(await leases()).to.have.length(40);
  });

  itAtFullSize('keeps the lease of an event that takes longer than one', async () => {
    const [execution] = await backlog(1);
    let calls = 0;
    const settings = { sweepInterval: 100, onEvent: () => (calls++, sleep(6500)) };
    for (const node of [await open(url, settings), await open(url, settings)]) await node.work();
    expect([await whenSeen(execution, 1), calls]).to.deep.equal([[0], 1]);
  });

  for (const format of [3, 4])
    it(`opens schema ${format}, and takes over a dead worker's execution once its lease has run out, with no sweep`, async () => {
      await sql(url, readFileSync(join(__dirname, `../../fixtures/databases/format-${format}/postgres.sql`), 'utf8'));
      await sql(url, 'UPDATE stemflow.leases SET until = $1', [Date.now() + 3_600_000]);
      const node = await open(url, NO_SWEEP);
      await node.work();
      expect(await whenSeen(node.execution('free'), 2)).to.deep.equal([1, 2]);
      expect(await seenBy(node.execution('leased'))).to.deep.equal([1]);

      await sql(url, 'UPDATE stemflow.leases SET until = $1', [Date.now()]);
      expect(await whenSeen(node.execution('leased'), 2)).to.deep.equal([1, 2]);
    });
});
