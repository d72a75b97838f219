import { expect } from 'chai';
import { getEventListeners } from 'node:events';
import { rejectionOf, spawnRig } from '../../support/actor-rig';

const start = () => spawnRig({ states: { c: { type: 'final' } }, events: { go: { to: 'b' }, end: { to: 'c' } } });

describe('actor.waitFor', () => {
  it('resolves for a state that is active, for one that is only passed through, and for a condition', async () => {
    const { actor } = await start();
    const waits = [actor.waitFor('a'), actor.waitFor('b'), actor.waitFor(({ done }) => done)];
    void [actor.send('go'), actor.send('end')];
    expect((await Promise.all(waits)).map(({ currentState }) => currentState)).to.deep.equal(['a', 'b', 'c']);
  });

  it('resolves when an earlier subscriber stops the actor in the awaited state', async () => {
    const { actor } = await start();
    actor.subscribe(({ done }) => done && actor.stop());
    const waited = actor.waitFor('c');
    await actor.send('end');
    expect((await waited).done).to.equal(true);
  });

  for (const [when, code, act] of [
    ['the execution ends elsewhere', 'not_allowed', ({ actor }) => actor.send('end')],
    ['the actor stops', 'actor_stopped', ({ actor }) => actor.stop()],
    ['its time is up', 'timeout', ({ clock }) => clock.advance('5s')],
    ['its signal aborts', 'mine', (_, controller) => controller.abort({ code: 'mine' })],
  ]) {
    it(`rejects, and leaves nothing behind, when ${when}`, async () => {
      const [rig, controller] = [await start(), new AbortController()];
      const waited = rejectionOf(rig.actor.waitFor('b', { timeout: '5s', signal: controller.signal }));
      await act(rig, controller);
      expect((await waited).code).to.equal(code);
      expect([rig.clock.pending, getEventListeners(controller.signal, 'abort')]).to.deep.equal([0, []]);
    });
  }

  for (const [what, code, ...args] of [
    ['an unknown state', 'unknown_state', 'z'],
    ['a timeout that does not parse', 'invalid_argument', 'b', { timeout: 'soon' }],
    ['a signal that is none', 'invalid_argument', 'b', { signal: new AbortController() }],
    ['an async condition, whose promise would count as true', 'invalid_argument', async () => false],
  ]) {
    it(`refuses ${what}`, async () => {
      const { actor } = await start();
      expect((await rejectionOf(actor.waitFor(...args))).code).to.equal(code);
    });
  }
});
