import { expect } from 'chai';
import { wait } from 'stemflow';
import { errorOf, idle, inEveryMode } from '../../support/flat-rig';

inEveryMode('wait', (start) => {
  const hold = (_, { waiting }) => (waiting ? { got: waiting } : wait('code', { sent: true }));
  const code = { hold, ...idle('later') };
  const events = { go: { from: 'a', to: 'b', after: 'later' } };

  for (const [place, a] of Object.entries({
    action: { action: ['hold', 'later'] },
    route: {
      route: [
        ['stage', 'hold'],
        ['stage', 'later'],
      ],
    },
  })) {
    it(`from a state's ${place} keeps the state until an event next succeeds`, async () => {
      const rig = await start({ states: { a }, events, code });
      expect(await rig.send('go')).to.include({ status: 'wait', wait: 'code' });
      expect([rig.runtime.currentState, rig.runtime.context, rig.calls]).to.deep.equal(['a', { sent: true }, ['hold']]);
      expect((await rig.send('nope')).runtime.waiting).to.equal('code');
      await rig.send('go');
      expect(rig.runtime.toJSON()).to.deep.include({
        currentState: 'b',
        waiting: undefined,
        context: { sent: true, got: 'code' },
      });
    });
  }

  it('from an entry hook completes the move', async () => {
    const rig = await start({ states: { b: { entry: 'hold' } }, events, code });
    expect((await rig.send('go')).status).to.equal('wait');
    expect([rig.runtime.currentState, rig.runtime.waiting, rig.calls]).to.deep.equal(['b', 'code', ['hold', 'later']]);
  });

  it('lapses when the same event goes on to leave the waiting state', async () => {
    const rig = await start({ states: { b: { entry: 'hold', always: { to: 'c' } } }, events, code });
    expect((await rig.send('go')).status).to.equal('ok');
    expect([rig.runtime.currentState, rig.runtime.waiting]).to.deep.equal(['c', undefined]);
  });

  it('from any other hook fails the event and says where it belongs', async () => {
    const rig = await start({ states: { a: { exit: 'hold' } }, events, code });
    expect(errorOf(await rig.send('go'), 'action_failed').message).to.include('may return wait()');
  });
});
