import { expect } from 'chai';
import { getEventListeners } from 'node:events';
import { fail, ManualClock } from 'stemflow';
import { flowOf, gate, rejectionOf, settle } from '../../support/flow-rig';

const transaction = (work) => work();
const untilAborted = (_, { signal }) =>
  new Promise((_resolve, reject) => signal.addEventListener('abort', () => reject(signal.reason)));

for (const method of ['call', 'callAll']) {
  describe(`the timeout of a flow's ${method}`, () => {
    let clock: ManualClock;
    beforeEach(() => (clock = new ManualClock()));

    it('aborts step.signal, rejects and reports, even if the stage never ends', async () => {
      const { stage, held } = gate();
      const flow = flowOf(['stage', 'stage'], { stage }, { clock });
      const reported = [];
      flow.engine.on('error', ({ error }) => reported.push(error));
      const rejection = rejectionOf(flow[method](1, { timeout: '5s' }));
      await clock.advance(4999);
      expect(held.get(1).signal.aborted).to.equal(false);
      await clock.advance(1);
      const error = await rejection;
      expect(error).to.include({ code: 'timeout', message: 'The call took longer than 5000 ms.' });
      expect([held.get(1).signal.reason, ...reported]).to.have.ordered.members([error, error]);
    });

    it('compensates before it rejects, and writes nothing', async () => {
      const log = [];
      const route = [
        ['stage', 'book', { compensate: 'release' }],
        ['stage', 'untilAborted', { timeout: '1h' }],
      ];
      const book = (_, step) => step.inTransaction(() => void log.push('write'));
      const release = (_, __, { signal }) => void log.push(`release, aborted: ${signal.aborted}`);
      const flow = flowOf(route, { book, release, untilAborted }, { clock, transaction });
      const rejection = rejectionOf(flow[method](1, { timeout: 10 })).then(({ code }) => log.push(code));
      await clock.advance(10);
      await rejection;
      expect([log, clock.pending]).to.deep.equal([['release, aborted: false', 'timeout'], 0]);
    });

    it("leaves no timer or listener after a success, a failure or the caller's abort", async () => {
      const stage = (packet, step) =>
        packet === 'hang' ? untilAborted(packet, step) : packet === 'bad' ? fail('no') : 1;
      const flow = flowOf(['stage', 'stage'], { stage }, { clock });
      const controller = new AbortController();
      const options = { timeout: '1h', signal: controller.signal };
      await flow[method]('good', options);
      await rejectionOf(flow[method]('bad', options));
      expect(getEventListeners(controller.signal, 'abort')).to.deep.equal([]);
      const hanging = rejectionOf(flow[method]('hang', options));
      controller.abort('enough');
      expect([await hanging, await rejectionOf(flow[method]('good', options))]).to.deep.equal(['enough', 'enough']);
      expect(clock.pending).to.equal(0);
    });

    it('does not fail a call whose writes have begun', async () => {
      const stage = (_, step) => step.inTransaction(() => new Promise((resolve) => clock.schedule(resolve, 20)));
      const result = flowOf(['stage', 'stage'], { stage }, { clock, transaction })[method](1, { timeout: 10 });
      await settle();
      await clock.advance(20);
      expect([await result].flat()).to.deep.equal([1]);
    });

    it('must be a duration', async () => {
      const error = await rejectionOf(flowOf([], {})[method](1, { timeout: 'soon' }));
      expect(error.message).to.include(`${method}'s option 'timeout' must be milliseconds`);
    });
  });
}

for (const options of [{}, { compensate: 'undo' }]) {
  describe(`callAll on a route ${options.compensate ? 'with' : 'without'} a compensation`, () => {
    const flowWith = (stage, undo = () => undefined) =>
      flowOf(
        [
          ['composer', 'split'],
          ['stage', 'stage', { count: 3, ...options }],
        ],
        { split: (list) => [list, undefined], stage, undo },
        { transaction },
      );

    it('gives the packets in order, whichever ends first', async () => {
      const { stage, release } = gate();
      const result = flowWith(stage).callAll([1, 2, 3]);
      await release(3, 1, 2);
      expect(await result).to.deep.equal([1, 2, 3]);
    });

    it('gives none, one or many in engine.sync', () => {
      const { syncFlow } = flowWith(() => undefined);
      const lists = [[], [[1]], [0, undefined, null], Array.from({ length: 10_000 }, (_, n) => n)];
      expect(lists.map((list) => syncFlow.callAll(list))).to.deep.equal(lists);
    });

    it('commits the writes of all packets, or of none', async () => {
      const log = [];
      const stage = (n, step) => {
        if (n < 0) return fail('negative');
        step.inTransaction(() => void log.push(`write ${n}`));
        step.afterCommit(() => void log.push(`tell ${n}`));
      };
      const { callAll } = flowWith(stage, (n) => void log.push(`undo ${n}`));
      await callAll([1, 2]);
      expect(log.splice(0)).to.deep.equal(['write 1', 'write 2', 'tell 1', 'tell 2']);
      expect(await rejectionOf(callAll([1, 2, -1]))).to.include({ code: 'action_failed', packet: -1 });
      expect(log).to.deep.equal(options.compensate ? ['undo 2', 'undo 1'] : []);
    });
  });
}
