import { expect } from 'chai';
import { boom, errorOf, startRig } from '../../support/flat-rig';

describe('a runtime', () => {
  const events = { go: { from: 'a', to: 'b', action: 'count' }, back: { from: 'b', to: 'a' } };
  const setup = { events, code: { count: ({ n }) => ({ n: n + 1 }) }, context: { n: 0 } };

  it('stays as it was, whatever events follow', async () => {
    const rig = await startRig({ ...setup, options: { historyLimit: 2 } });
    const kept = [];
    for (const event of 'go nope back go go back go back'.split(' ')) {
      const { runtime } = await rig.send(event);
      kept.push([runtime, JSON.stringify(runtime)]);
    }
    for (const [runtime, json] of kept) expect(JSON.stringify(runtime)).to.equal(json);
  });

  it('cannot be changed through what it hands out', async () => {
    const rig = await startRig(setup);
    await rig.send('go');
    const { runtime } = await rig.send('nope');
    const json = JSON.stringify(runtime);
    Reflect.set(runtime, 'currentState', 'c');
    for (const name of ['activeStates', 'history', 'trace', 'errors', 'blockedReasons', 'context']) {
      if (typeof runtime[name][0] === 'object') Reflect.set(runtime[name][0], 'event', 'changed');
      Reflect.set(runtime[name], 0, 'changed');
    }
    expect(JSON.stringify(runtime)).to.equal(json);
  });

  it("records moves in history and events in trace, by the engine's clock", async () => {
    const rig = await startRig({ ...setup, options: { clock: { now: () => 42, schedule: boom } } });
    await rig.send('go');
    const { runtime, error } = await rig.send('go');
    expect(runtime.history).to.deep.equal([{ event: 'go', from: 'a', to: 'b', at: 42 }]);
    expect(runtime.trace.map(({ status }) => status)).to.deep.equal(['ok', 'error']);
    expect(runtime.errors).to.deep.equal([{ event: 'go', code: 'not_allowed', message: error.message, at: 42 }]);
  });

  it('says why events were blocked until one succeeds', async () => {
    const rig = await startRig(setup);
    await rig.send('back');
    expect((await rig.send('nope')).runtime.blockedReasons).to.have.all.keys('back', 'nope');
    expect((await rig.send('go')).runtime.blockedReasons).to.deep.equal({});
    expect(rig.runtime.errors).to.have.length(2);
  });

  for (const historyLimit of [0, 1, 3, undefined]) {
    it(`keeps the newest entries of each list under a historyLimit of ${historyLimit ?? '100, the default'}`, async () => {
      let now = 0;
      const rig = await startRig({ ...setup, options: { historyLimit, clock: { now: () => now, schedule: boom } } });
      const limit = historyLimit ?? 100;
      const times = (list) => list.map(({ at }) => at);
      const newest = (end) => Array.from({ length: limit }, (_, index) => end - limit + index);
      for (; now < 250; now++) await rig.send(now % 2 === 0 ? 'go' : 'back');
      for (; now < 500; now++) await rig.send(`nope${now}`);
      expect(times(rig.runtime.history)).to.deep.equal(newest(250));
      expect(times(rig.runtime.trace)).to.deep.equal(newest(500));
      expect(times(rig.runtime.errors)).to.deep.equal(newest(500));
      expect(Object.keys(rig.runtime.blockedReasons)).to.have.length(Math.max(1, limit));
    });
  }

  it('is not bloated by a huge event name or error message', async () => {
    const long = 'x'.repeat(100_000);
    const rig = await startRig({
      events: { go: { action: 'shout' } },
      code: { shout: () => Promise.reject(new Error(long)) },
    });
    await rig.send(long);
    expect((await rig.send('go')).error.message).to.include(long);
    expect(JSON.stringify(rig.runtime).length).to.be.below(10_000);
  });

  for (const [what, slip] of Object.entries({
    field: (context) => (context.n = 1),
    list: ({ list }) => list.push(1),
    Map: ({ map }) => map.set(1, 1),
    Date: ({ date }) => date.setFullYear(2000),
  })) {
    it(`fails a hook that changes a ${what} in place, with freeze`, async () => {
      const context = { n: 0, list: [], map: new Map(), date: new Date(0) };
      const rig = await startRig({ events: { go: { action: 'slip' } }, code: { slip }, context });
      expect(errorOf(await rig.send('go'), 'action_failed').cause).to.be.instanceOf(TypeError);
      expect(rig.runtime.context).to.deep.equal(context);
    });
  }
});
