import { expect } from 'chai';
import { gate, spawnRig } from '../../support/actor-rig';

describe("an actor's step.signal", () => {
  it('belongs to one event, so stop() calls no listener of an event that has ended', async () => {
    const aborted = [];
    const held = gate();
    function hook(_, { signal, payload, afterCommit }) {
      signal.addEventListener('abort', () => aborted.push(payload));
      if (payload === 'announcing') afterCommit(() => held.passed);
      return payload === 'running' ? held.passed : undefined;
    }
    const { actor } = await spawnRig({ events: { note: { action: 'hook' } }, code: { hook } });
    for (let count = 0; count < 20; count++) await actor.send('note', 'ended');
    const sends = [actor.send('note', 'announcing'), actor.send('note', 'running')];
    actor.stop();
    held.open();
    await Promise.all(sends);
    expect(aborted).to.have.members(['announcing', 'running']);
  });
});
