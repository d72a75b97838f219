import { expect } from 'chai';
import { chartRuns } from '../support/chart-runs';
import { sized } from '../support/size';
import { onEachStore } from '../support/store-rig';

const CHARTS = sized({ quick: 3, full: 15 });

const code = {
  yes: () => true,
  no: () => false,
  x: ({ marks }, { payload }) => ({ marks: [...marks, payload] }),
  y: ({ marks }) => ({ marks: marks.slice(1) }),
};

onEachStore('random charts', (rig) => {
  it('give the same checkpoint after each event as in memory, whether it is sent or queued', async () => {
    let moves = 0;
    for (const [run, { spec, events }] of chartRuns({ seed: 7, count: CHARTS, beyondXState: true }).entries()) {
      const { engine, runner, one } = await rig.open({ spec: { ...spec, id: `chart-${run}` }, code });
      const context = { marks: [] };
      let { runtime } = await engine.init({ ...spec, id: `chart-${run}` }, { executionId: 'x', context });
      await one.start({ context });
      for (const [n, event] of events.entries()) {
        await rig.clock.advance(n);
        const result = await engine.handleEvent(runtime, event, new Date(n));
        await one[(run + n) % 2 === 0 ? 'send' : 'enqueue'](event, new Date(n));
        await runner.handleDue();
        runtime = result.runtime;
        if (result.status === 'ok') moves++;
        expect(engine.checkpoint(await one.get()), `${run}.${n}`).to.deep.equal(engine.checkpoint(runtime));
      }
      await runner.close();
    }
    expect(moves).to.be.above((50 * CHARTS) / 15);
  });
});
