import { expect } from 'chai';
import { boom, errorOf, idle, inEveryMode } from '../../support/flat-rig';

inEveryMode('raise', (start) => {
  const go = { from: 'a', to: 'b', action: 'kick' };
  const kick = (_, { raise }) => raise('on', 7);

  it('runs the event, with its payload, once the current transition has finished', async () => {
    const events = { go: { ...go, after: 'after' }, on: { from: 'b', to: 'c', action: 'look' } };
    const rig = await start({
      events,
      code: { kick, ...idle('after'), look: (_, { event, payload }) => ({ event, payload }) },
    });
    const { runtime } = await rig.send('go');
    expect(rig.calls).to.deep.equal(['kick', 'after', 'look']);
    expect(runtime.context).to.deep.equal({ event: 'on', payload: 7 });
    expect(runtime.history.map(({ event }) => event)).to.deep.equal(['go', 'on']);
    expect(runtime.trace.map(({ event, to }) => [event, to])).to.deep.equal([['go', 'c']]);
  });

  it('runs events in the order in which they were raised', async () => {
    const code = {
      kick: (_, { raise }) => [raise('on', 1), raise('on', 2)],
      note: ({ seen }, { payload, raise }) => (payload === 1 && raise('on', 3), { seen: [...seen, payload] }),
    };
    const rig = await start({ events: { go, on: { action: 'note' } }, code, context: { seen: [] } });
    expect((await rig.send('go')).runtime.context.seen).to.deep.equal([1, 2, 3]);
  });

  it('never fires when a later hook fails', async () => {
    const rig = await start({
      events: { go: { ...go, after: 'boom' }, on: { action: 'on' } },
      code: { kick, boom, ...idle('on') },
    });
    errorOf(await rig.send('go'), 'action_failed');
    await rig.send('nope');
    expect(rig.calls).to.deep.equal(['kick', 'boom']);
  });

  it('undoes the first event when the raised one fails', async () => {
    const rig = await start({ events: { go, on: { action: 'boom' } }, code: { kick, boom } });
    errorOf(await rig.send('go'), 'action_failed');
    expect(rig.runtime.currentState).to.equal('a');
    expect(rig.runtime.blockedReasons).to.have.all.keys('go');
  });

  for (const [why, more] of Object.entries({
    unknown: {},
    'not allowed': { on: { from: 'c' } },
    refused: { on: { to: 'c', if: 'no' } },
  })) {
    it(`drops an event that is ${why}, with all that the state's action did for it`, async () => {
      const done = [];
      const work = (_, { afterCommit }) => (afterCommit(() => done.push('work')), { worked: true });
      const rig = await start({
        states: { b: { action: 'work' } },
        events: { go, ...more },
        code: { kick, work, no: () => false },
      });
      const { status, runtime } = await rig.send('go');
      expect([status, runtime.currentState, runtime.context, done]).to.deep.equal(['ok', 'b', {}, []]);
    });
  }

  it('fails the event when it is given no name', async () => {
    const rig = await start({ events: { go }, code: { kick: (_, { raise }) => raise({ type: 'on' }) } });
    expect(errorOf(await rig.send('go'), 'action_failed').message).to.include('must be a string');
  });
});
