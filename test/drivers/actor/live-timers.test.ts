import { expect } from 'chai';
import { ManualClock } from 'stemflow';
import { clockedMachine, gate, GO_ON, rejectionOf, settle, spawnRig } from '../../support/actor-rig';
import { boom } from '../../support/flat-rig';

const DAY = 86_400_000;

describe("an actor's timers", () => {
  it('fire at their deadline, 90 days on, and start those that follow', async () => {
    const states = { a: { timer: { delay: '90d', to: 'b' } }, b: { timer: { delay: '1d', to: 'c' } } };
    const { actor, clock, heard } = await spawnRig({ states });
    await clock.advance(90 * DAY - 1);
    expect(heard).to.deep.equal([]);
    await clock.advance('2d');
    expect(actor.runtime.history.map(({ at }) => at)).to.deep.equal([90 * DAY, 91 * DAY]);
    expect(clock.pending).to.equal(0);
  });

  it('fire on the real clock', async () => {
    const { actor } = await spawnRig({
      states: { a: { timer: { delay: 5, to: 'b' } } },
      options: { clock: undefined },
    });
    expect((await actor.waitFor('b')).timers).to.deep.equal([]);
  });

  for (const [what, go, hook, expected] of [
    ['are dropped when it leaves their state', { to: 'b' }, () => {}, ['b']],
    ['are dropped when it enters their state anew', { to: 'a', reenter: true }, () => {}, ['a']],
    ['fire when it fails', { to: 'b' }, boom, ['c']],
  ]) {
    it(`queue behind a running event, and ${what}`, async () => {
      const { open, passed } = gate();
      const { actor, clock, heard } = await spawnRig({
        states: { a: { timer: { delay: 10, to: 'c' } } },
        events: { go: { from: 'a', action: 'hook', ...go } },
        code: { hook: () => passed.then(hook) },
      });
      await clock.advance(9);
      const sent = actor.send('go');
      await clock.advance(1);
      open();
      await sent.then(settle);
      expect(heard).to.deep.equal(expected);
    });
  }

  it('are tried again after a failure, with pauses that double, until one try succeeds', async () => {
    const tries = [];
    const { clock, heard } = await spawnRig({
      states: { a: { timer: { delay: 10, to: 'b', action: 'hook' } } },
      code: { hook: () => tries.push(clock.now()) < 4 && boom() },
    });
    await clock.advance('1h');
    expect([tries, heard, clock.pending]).to.deep.equal([[10, 1010, 3010, 7010], ['b'], 0]);
  });

  it('are not tried again once their state is left', async () => {
    const states = { a: { timer: { delay: 10, to: 'c', action: 'boom' } } };
    const { actor, clock } = await spawnRig({ states, events: GO_ON, code: { boom, hook() {} } });
    await clock.advance(10);
    await actor.send('go');
    expect(clock.pending).to.equal(0);
  });
});

describe('an actor from a checkpoint', () => {
  async function restart(timer, code, pause, options = {}) {
    const { engine, clock, spec } = clockedMachine({ states: { a: { timer } }, code, options });
    const checkpoint = JSON.stringify(engine.checkpoint((await engine.init(spec)).runtime));
    await clock.advance(pause);
    return { clock, actor: await engine.spawn(spec, { checkpoint }) };
  }

  it('keeps its deadlines', async () => {
    const { actor, clock } = await restart({ delay: '90d', to: 'b' }, {}, '89d');
    await clock.advance('5d');
    expect(actor.runtime.history.map(({ at }) => at)).to.deep.equal([90 * DAY]);
  });

  it('has fired an overdue timer once, however late, before it takes an event', async () => {
    const timer = { delay: '1d', to: 'a', reenter: true, action: 'count' };
    const { actor, clock } = await restart(timer, { count: async ({ n = 0 }) => ({ n: n + 1 }) }, '30d');
    expect(actor.runtime.context.n).to.equal(1);
    await clock.advance(DAY - 1);
    expect(actor.runtime.context.n).to.equal(1);
  });

  it('starts although an overdue timer fails, and tries that again', async () => {
    let tries = 0;
    const { actor, clock } = await restart({ delay: 1, to: 'b', action: 'hook' }, { hook: () => tries++ || boom() }, 5);
    expect(actor.runtime.currentState).to.equal('a');
    await clock.advance('1s');
    expect([tries, actor.runtime.currentState]).to.deep.equal([2, 'b']);
  });
});

describe('spawn', () => {
  it('rejects, and leaves no timer, when the first entry hook fails', async () => {
    const { engine, clock, spec } = clockedMachine({
      states: { a: { entry: 'boom', timer: { delay: 1, to: 'b' } } },
      code: { boom },
    });
    expect((await rejectionOf(engine.spawn(spec))).code).to.equal('initial_entry_action_failed');
    expect(clock.pending).to.equal(0);
  });
});

describe('ManualClock', () => {
  it('makes its calls by time, then in the order of scheduling, without those cancelled', async () => {
    const [clock, calls] = [new ManualClock(new Date(100)), []];
    const cancels = [7, 3, 3, 5].map((delay, id) => clock.schedule(() => calls.push([id, clock.now()]), delay));
    cancels[3]();
    await clock.advance(10);
    expect([calls, clock.now()]).to.deep.equal([
      [
        [1, 103],
        [2, 103],
        [0, 107],
      ],
      110,
    ]);
  });

  it('refuses to go back, or by a text that is no duration', async () => {
    for (const bad of [-1, NaN, 'soon'])
      expect((await rejectionOf(new ManualClock().advance(bad))).code).to.equal('invalid_argument');
  });

  it('ends a loop of timers that have no delay', async () => {
    const { clock } = await spawnRig({ states: { a: { timer: { delay: 0, to: 'a', reenter: true } } } });
    expect((await rejectionOf(clock.advance(1))).code).to.equal('limit_exceeded');
  });
});
