import { expect } from 'chai';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { gate } from '../support/actor-rig';
import { linesOf, onEachStore, upTo } from '../support/store-rig';
import { itAtFullSize } from '../support/size';
import { WITH_TYPESCRIPT } from '../support/typescript-process';
import { within } from '../support/wait';

onEachStore('a try that its process did not survive', (rig) => {
  /** To the store, a runner whose handler never returns is the same as one that was killed in it. */
  async function interrupt(retry) {
    const began = gate();
    const { runner } = await rig.open({ retry, hook: () => (began.open(), new Promise(() => undefined)) });
    void runner.handleDue();
    await began.passed;
    return runner;
  }

  it('counts, and its event is parked without being run once the attempts are used up', async () => {
    const retry = { attempts: 3 };
    const { engine, runner, one } = await rig.started({ retry, hook: expect.fail });
    const parked = [];
    engine.on('parked', ({ event, attempts }) => parked.push([event, attempts]));
    await one.enqueue('note');
    const dead = [await interrupt(retry), await interrupt(retry), await interrupt(retry)];

    await runner.handleDue();
    const { trouble } = await one.summary();
    await Promise.all(dead.map((each) => each.close({ timeout: 0 })));
    expect([parked, trouble.retryAt]).to.eql([[['note', 3]], null]);
    expect(trouble.error.message).to.equal("The process ended 3 times while it handled 'note'.");

    const mended = await rig.open({ retry });
    await mended.one.retry();
    await mended.runner.handleDue();
    expect((await linesOf(one)).at(-1)).to.equal('queue note ok');
  });

  it('never parks an event the first time, since another may have been the cause', async () => {
    const retry = { attempts: 1 };
    const { runner, one } = await rig.started({ retry });
    await one.enqueue('note');
    const dead = await interrupt(retry);
    await runner.handleDue();
    await dead.close({ timeout: 0 });
    expect(await linesOf(one)).to.eql(['queue note ok']);
  });

  itAtFullSize('parks the event that ends real processes, and none of those that ran beside it', async () => {
    const { runner, spec, named } = await rig.open();
    for (const id of ['poison', ...upTo(5).map(String)]) {
      await named(id).start();
      await named(id).enqueue('note', id);
    }
    const { path, url, schema } = rig.database;
    const script = [
      ...WITH_TYPESCRIPT,
      join(__dirname, 'poison-worker.ts'),
      JSON.stringify({ spec, path, url, schema }),
    ];
    const codes = [];
    while (codes.length < 4 && codes.at(-1) !== 0) {
      codes.push(
        (await within(once(spawn(process.execPath, script, { stdio: 'inherit' }), 'exit'), 'a worker to end'))[0],
      );
    }

    expect(codes).to.eql([70, 70, 0]);
    const stuck = (await runner.list(spec)).items.filter(({ queued }) => queued > 0);
    expect(stuck.map(({ executionId, trouble }) => [executionId, trouble.retryAt])).to.eql([['poison', null]]);
  });
});
