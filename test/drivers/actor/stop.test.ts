import { expect } from 'chai';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { gate, GO_ON, settle, spawnRig } from '../../support/actor-rig';
import { errorOf } from '../../support/flat-rig';
import { WITH_TYPESCRIPT } from '../../support/typescript-process';

describe('stopping an actor', () => {
  it('aborts the signal, settles running, waiting and later sends, and leaves no timer', async () => {
    let signal;
    const hook = (_, step) => ((signal = step.signal), gate().passed);
    const states = { a: { timer: { delay: '1h', to: 'c' } } };
    const { actor, clock } = await spawnRig({ states, events: GO_ON, code: { hook } });
    const sends = [actor.send('go'), actor.send('on')];
    actor.stop();
    actor.stop();
    for (const result of await Promise.all([...sends, actor.send('go')])) errorOf(result, 'actor_stopped');
    expect([signal.reason.code, clock.pending, actor.stopped]).to.deep.equal(['actor_stopped', 0, true]);
  });

  const stoppers = {
    synchronous: (stop) => () => stop(),
    async: (stop) => async () => void (await settle(), stop(), await settle()),
  };
  const places = {
    guard: { events: { go: { to: 'b', unless: 'stop', action: 'later' } } },
    hook: { events: { go: { to: 'b', before: 'stop', action: 'later' } } },
    'last hook': { events: { go: { to: 'b', after: 'stop' } } },
    'route stage': {
      states: {
        a: {
          route: [
            ['stage', 'stop'],
            ['stage', 'later'],
          ],
        },
      },
      events: { go: { to: 'b' } },
    },
    "route's last stage": { states: { a: { route: ['stage', 'stop'], action: 'later' } }, events: { go: { to: 'b' } } },
  };
  for (const [place, setup] of Object.entries(places)) {
    for (const [kind, stopper] of Object.entries(stoppers)) {
      // A run of synchronous stages does not look at the signal between them.
      if (place === 'route stage' && kind === 'synchronous') continue;
      it(`from within a ${place} (${kind}) undoes the event and starts no other handler`, async () => {
        const ran = [];
        const code = { stop: stopper(() => actor.stop()), later: () => void ran.push('later') };
        const { actor, heard } = await spawnRig({ ...setup, code });
        errorOf(await actor.send('go'), 'actor_stopped');
        await settle().then(settle);
        expect([ran, heard, actor.runtime.currentState]).to.deep.equal([[], [], 'a']);
      });
    }
  }

  it('from a subscriber keeps that event and refuses the next', async () => {
    const states = { b: { timer: { delay: 5, to: 'c' } } };
    const { actor, clock } = await spawnRig({ states, events: GO_ON, code: { hook: settle } });
    actor.subscribe(() => actor.stop());
    const [first, second] = await Promise.all([actor.send('go'), actor.send('on')]);
    errorOf(second, 'actor_stopped');
    expect([first.status, actor.runtime.currentState, clock.pending]).to.deep.equal(['ok', 'b', 0]);
  });

  it('at any moment of an event leaves result, state, write and announcement in agreement', async () => {
    const statuses = new Set();
    for (let moment = 0; moment < 60; moment++) {
      const log = [];
      const hook = async (_, step) => {
        step.inTransaction(async () => log.push('write'));
        step.afterCommit(() => log.push('announce'));
      };
      const { actor, clock, heard } = await spawnRig({
        states: { b: { timer: { delay: 5, to: 'c' } } },
        events: GO_ON,
        code: { hook },
        options: { transaction: (work) => work() },
      });
      const sent = actor.send('go');
      for (let tick = 0; tick < moment; tick++) await undefined;
      actor.stop();
      const { status } = await sent;
      await settle();
      statuses.add(status);
      const expected = status === 'ok' ? ['b', ['write', 'announce'], ['b'], 0] : ['a', [], [], 0];
      expect([actor.runtime.currentState, log, heard, clock.pending]).to.deep.equal(expected);
    }
    expect([...statuses]).to.deep.equal(['error', 'ok']);
  });

  it('lets the process exit, with a 90-day timer and a waitFor on the real clock', () => {
    const script = `
      require('reflect-metadata');
      const { Engine } = require('stemflow');
      const spec = { id: 'x', profile: 'fsm', initialState: 'a', states: { a: { timer: { delay: '90d', to: 'b' } }, b: {} } };
      new Engine().spawn(spec, { tenantId: 'acme' }).then((actor) => {
        actor.waitFor('b', { timeout: '100d' }).catch(({ code }) => console.log(code, actor.runtime.currentState));
        setTimeout(() => actor.stop(), 20);
      });`;
    const options = { cwd: join(__dirname, '../../..'), encoding: 'utf8', timeout: 120_000 };
    const { status, stdout, stderr } = spawnSync(process.execPath, [...WITH_TYPESCRIPT, '-e', script], options);
    expect({ status, stdout, stderr }).to.deep.equal({ status: 0, stdout: 'actor_stopped a\n', stderr: '' });
  }).timeout(120_000);
});
