import { expect } from 'chai';
import { gate, GO_ON, settle, spawnRig } from '../../support/actor-rig';
import { errorOf } from '../../support/flat-rig';

describe('a send by a handler to its own actor', function () {
  this.timeout(3000);
  let actor;
  const start = async (hook, more = {}) => {
    const events = { ...GO_ON, jump: { to: 'c' } };
    ({ actor } = await spawnRig({ events, code: { hook }, options: { transaction: (work) => work() }, ...more }));
  };

  const waiting = {
    'returns it': () => actor.send('jump'),
    'awaits it at once': async () => void (await actor.send('jump')),
    'awaits it after an await': async () => void (await settle(), await actor.send('jump')),
    'is not async and returns a promise of it': () => settle().then(() => actor.send('jump')),
    'awaits it among others': async () => void (await Promise.all([settle(), actor.send('jump')])),
    'awaits it through finally': async () => void (await actor.send('jump').finally(() => {})),
  };
  it('is noticed in a handler that returns a promise only sometimes, whatever it returned before', async () => {
    await start((_, { payload }) => payload && settle().then(() => actor.send('jump')), {
      events: { go: { action: 'hook' }, jump: { to: 'c' } },
    });
    await actor.send('go');
    expect(errorOf(await actor.send('go', true), 'action_failed').cause.code).to.equal('self_send');
  });

  const places = {
    'a hook': (handler) => start(handler),
    'a route stage': (handler) =>
      start(handler, {
        states: { a: { route: ['stage', 'hook'] } },
        events: { go: { from: 'a', to: 'b' }, jump: { from: 'a', to: 'c' } },
      }),
    'an inTransaction write': (handler) => start((_, step) => step.inTransaction(handler)),
  };
  for (const [place, startWith] of Object.entries(places)) {
    for (const [how, handler] of Object.entries(waiting)) {
      it(`is withdrawn, with an error that points to raise, when ${place} ${how}`, async () => {
        await startWith(handler);
        const error = errorOf(await actor.send('go'), 'action_failed');
        expect(error.cause.code).to.equal('self_send');
        expect(error.message).to.include('step.raise');
        await settle();
        expect(actor.runtime.currentState).to.equal('a');
      });
    }
  }

  const notWaiting = {
    'a hook leaves it alone': () => void actor.send('on'),
    'a hook leaves it alone between awaits': async () => void (await settle(), void actor.send('on'), await settle()),
    'a hook only attaches a catch': () => void actor.send('on').catch(() => {}),
    'a write leaves it alone': (_, step) => step.inTransaction(() => void actor.send('on')),
    'afterCommit awaits it': async (_, step) => step.afterCommit(async () => await actor.send('on')),
    'afterCommit awaits it after a write': (_, step) =>
      void [step.inTransaction(settle), step.afterCommit(() => actor.send('on'))],
    'work that outlives the hook awaits it': async () => void settle().then(() => actor.send('on')),
  };
  for (const [how, hook] of Object.entries(notWaiting)) {
    it(`runs after the current event when ${how}`, async () => {
      await start(hook);
      expect((await actor.send('go')).runtime.currentState).to.equal('b');
      expect((await actor.waitFor('c')).currentState).to.equal('c');
    });
  }

  it('gives its error to a catch that the hook awaits', async () => {
    await start(() => actor.send('jump').catch(({ code }) => ({ code })));
    expect((await actor.send('go')).runtime.context).to.deep.equal({ code: 'self_send' });
  });

  for (const place of ['a hook', 'an inTransaction write']) {
    it(`is told from the send of an outsider while ${place} awaits`, async () => {
      const { open, passed } = gate();
      await places[place](() => passed);
      void actor.send('go');
      const outsider = actor.send('on').then(({ runtime }) => runtime.currentState);
      await settle();
      open();
      expect(await outsider).to.equal('c');
    });
  }

  it('is told from a send to another actor', async () => {
    const other = await spawnRig({ events: GO_ON, code: { hook: settle } });
    await start(async () => void (await Promise.all([other.actor.send('go'), other.actor.send('on')])));
    expect((await actor.send('go')).status).to.equal('ok');
    expect(other.heard).to.deep.equal(['b', 'c']);
  });
});
