import { expect } from 'chai';
import { wait } from 'stemflow';
import { collect, flowOf, rejectionOf } from '../../support/flow-rig';

describe("a flow's call", () => {
  for (const value of [0, '', false, null]) {
    it(`takes ${JSON.stringify(value)} from a stage as the packet, as a stream does`, async () => {
      const { call, stream } = flowOf(['stage', 'give'], { give: () => value });
      expect([await call('x'), await collect(stream(['x']))]).to.deep.equal([value, [value]]);
    });
  }

  it('gives undefined for no packet, and names the missing fan-in for several', async () => {
    const { call } = flowOf(['composer', 'split', {}], { split: (list) => [list, undefined] });
    expect(await call([])).to.equal(undefined);
    expect((await rejectionOf(call([1, 2]))).message).to.match(/nothing gathers them after 'split'.*callAll/);
  });

  it('shares no memo with another call or stream, even one changed in place', async () => {
    const { call, stream } = flowOf(['composer', 'keep', { memo: [] }], { keep: (n, all) => [[all.push(n)], all] });
    const results = await Promise.all([collect(stream('ab')), collect(stream('cd')), call('e'), call('f')]);
    expect(results).to.deep.equal([[1, 2], [1, 2], 1, 1]);
  });

  it('refuses a promise in engine.sync, and leaves no unhandled rejection', () => {
    const { syncFlow } = flowOf(['stage', 'late'], { late: () => Promise.reject(new Error('late')) });
    expect(() => syncFlow.call(1))
      .to.throw()
      .with.property('code', 'async_handler');
  });

  it('refuses wait(), which needs an execution', async () => {
    const error = await rejectionOf(flowOf(['stage', 'hold'], { hold: () => wait('x') }).call(1));
    expect(error.message).to.include('only an execution can wait');
  });

  it('names the cycle when a packet passes jumpLimit', async () => {
    const route = [
      ['goto_point', 'top'],
      ['goto', 'back', { to: 'top', if: 'yes' }],
    ];
    const error = await rejectionOf(flowOf(route, { yes: () => true }, { jumpLimit: 5 }).call(1));
    expect(error.code).to.equal('limit_exceeded');
    expect(error.message).to.include("'back' → 'top'");
  });

  it('says what a composer must return', async () => {
    const error = await rejectionOf(flowOf(['composer', 'split', {}], { split: () => [1, 2] }).call(1));
    expect(error.message).to.include('[packets, memo]');
  });
});

describe('a flow through init and handleEvent', () => {
  it('takes the payload as the packet, and keeps memos except those of a failed event', async () => {
    const route = [
      ['composer', 'sum', { memo: 0 }],
      ['stage', 'check'],
    ];
    const { engine, spec } = flowOf(route, {
      sum: (n, sum) => [[sum + n], sum + n],
      check: (sum) => (sum > 50 ? Promise.reject(new Error('too much')) : sum),
    });
    let { runtime } = await engine.init(spec);
    const seen = [];
    for (const packet of [1, 2, 99, 4]) {
      const result = await engine.handleEvent(runtime, 'run', packet);
      runtime = result.runtime;
      seen.push(result.error?.code ?? runtime.lastResult);
    }
    expect(seen).to.deep.equal([1, 3, 'action_failed', 7]);
  });
});
