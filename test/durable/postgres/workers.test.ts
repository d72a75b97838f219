import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { until } from '../../support/wait';
import { fleetRig, newDatabase, NO_SWEEP, seenBy, tally, whenSeen } from './fleet-rig';

const upTo = (count: number) => Array.from({ length: count }, (_, n) => n);

describe('workers on PostgreSQL', () => {
  const open = fleetRig();
  let url: string;
  beforeEach(async () => (url = await newDatabase()));

  /** Two workers with room for one execution each, whose handlers wait until both have one. */
  async function twoWorkers() {
    const seen = { workers: new Set(), overlaps: 0, calls: 0 };
    const running = new Set();
    for (const name of ['a', 'b']) {
      const onEvent = async ({ executionId }) => {
        seen.calls++;
        if (running.has(executionId)) seen.overlaps++;
        running.add(executionId);
        seen.workers.add(name);
        await sleep(1);
        await until(() => seen.workers.size === 2);
        running.delete(executionId);
      };
      await (await open(url, { onEvent })).work(1);
    }
    return seen;
  }

  it('share queued events, in order, with one worker at an execution at a time', async () => {
    const seen = await twoWorkers();
    const sender = await open(url);
    const executions = await Promise.all(upTo(6).map((n) => sender.start(`e${n}`)));
    for (const n of upTo(15)) await Promise.all(executions.map((execution) => execution.enqueue('add', n)));
    for (const execution of executions) expect(await whenSeen(execution, 15)).to.deep.equal(upTo(15));
    expect(seen).to.deep.equal({ workers: new Set(['a', 'b']), overlaps: 0, calls: 90 });
  });

  it('share timers, and fire each once', async () => {
    const seen = await twoWorkers();
    const sender = await open(url);
    const executions = await Promise.all(upTo(10).map((n) => sender.start(`e${n}`)));
    await Promise.all(executions.map((execution) => execution.send('arm')));
    for (const execution of executions) expect(await whenSeen(execution, 1)).to.deep.equal(['rang']);
    expect(seen).to.deep.equal({ workers: new Set(['a', 'b']), overlaps: 0, calls: 10 });
  });

  it('run a queued event again on the state that a direct send left meanwhile', async () => {
    const execution = await (await open(url)).start();
    const keys = [];
    const onEvent = (step) => keys.push(step.key) === 1 && execution.send('add', 'direct');
    await (await open(url, { onEvent })).work();
    await execution.enqueue('add', 'queued');
    expect(await whenSeen(execution, 2)).to.deep.equal(['direct', 'queued']);
    expect(keys).to.deep.equal([keys[0], keys[0]]);
  });

  it('lose nothing to direct sends from other processes', async () => {
    const [a, b] = [await open(url), await open(url)];
    await Promise.all([a.work(), b.work(), a.start()]);
    const streams = { a: [a, 'send'], b: [b, 'send'], q: [a, 'enqueue'] } as const;
    await Promise.all(
      Object.entries(streams).map(async ([name, [node, method]]) => {
        for (const n of upTo(25)) await node.execution()[method]('add', [name, n]);
      }),
    );
    const seen = await whenSeen(a.execution(), 75);
    for (const stream of Object.keys(streams)) {
      expect(seen.filter(([name]) => name === stream).map(([, n]) => n)).to.deep.equal(upTo(25));
    }
  });

  it('take only the workflows that they were opened with', async () => {
    const [red, blue] = [tally('red'), tally('blue')];
    const sender = await open(url, { workflows: [red, blue] });
    const [reds, blues] = [await sender.start('e', red), await sender.start('e', blue)];
    await blues.enqueue('add', 'blue');
    await reds.enqueue('add', 'red');

    const redWorker = await open(url, { workflows: [red] });
    await redWorker.work();
    expect(await whenSeen(reds, 1)).to.deep.equal(['red']);
    expect(await blues.summary()).to.include({ queued: 1, trouble: undefined });

    await (await open(url, { workflows: [blue] })).work();
    expect(await whenSeen(blues, 1)).to.deep.equal(['blue']);
    expect(redWorker.errors).to.deep.equal([]);
  });

  it('keep to one limit of concurrency over all their workflows', async () => {
    const workflows = [tally('red'), tally('blue')];
    let [running, most] = [0, 0];
    const onEvent = async () => {
      most = Math.max(most, ++running);
      await until(() => most >= 2);
      await sleep(20);
      running--;
    };
    const node = await open(url, { workflows, onEvent });
    const executions = await Promise.all(upTo(8).map((n) => node.start(`e${n}`, workflows[n % 2])));
    await Promise.all(executions.map((execution) => execution.enqueue('add', 1)));
    await node.work(2);
    for (const execution of executions) await whenSeen(execution, 1);
    expect(most).to.equal(2);
  });

  it('finish the running event on close, and hand the rest of its queue to another', async () => {
    const execution = await (await open(url)).start();
    let [isRunning, isClosing] = [false, false];
    const onEvent = () => {
      isRunning = true;
      return until(() => isClosing);
    };
    const leaving = await open(url, { ...NO_SWEEP, onEvent });
    for (const n of upTo(3)) await execution.enqueue('add', n);
    await leaving.work();
    await until(() => isRunning);
    isClosing = true;
    await leaving.runner.close();
    expect(await seenBy(execution)).to.deep.equal([0]);

    await (await open(url, NO_SWEEP)).work();
    expect(await whenSeen(execution, 3)).to.deep.equal(upTo(3));
  });
});
