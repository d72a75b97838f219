import { expect } from 'chai';
import { spawnSync } from 'node:child_process';
import { Engine, ManualClock, renameState } from 'stemflow';
import { clockedMachine, spawnRig } from '../../support/actor-rig';
import { engineWith, reopened, stored } from '../../support/checkpoint-rig';
import { definitionErrorOf, placesOf } from '../../support/definition-problems';
import { WITH_TYPESCRIPT } from '../../support/typescript-process';

const HOUR = 3_600_000;
const specWith = (timer, rest = {}) => ({
  id: 'job',
  profile: 'fsm',
  initialState: 'a',
  states: { a: { timer }, b: {} },
  ...rest,
});
const minuteOf = (time) => new Date(time).toISOString().slice(0, 16);

/** The first firings after `from`, in UTC. */
function firings(cron, timeZone, from, count) {
  const time = { now: Date.parse(`${from}Z`) };
  const engine = engineWith({}, {}, time);
  let { runtime } = engine.sync.init(specWith({ cron, timeZone }));
  return Array.from({ length: count }, () => {
    time.now = runtime.timers[0].deadline;
    ({ runtime } = engine.sync.fireTimers(runtime));
    return minuteOf(time.now);
  });
}

describe('a timer with at', () => {
  const dated = (when, a = {}) =>
    clockedMachine({
      states: { b: { timer: [{ at: 'when', to: 'c' }, { delay: '2h' }], ...a } },
      events: { go: { from: 'a', to: 'b' } },
      code: { when, plan: () => ({ ends: new Date(HOUR) }) },
    });
  const go = async ({ engine, spec }) => engine.handleEvent((await engine.init(spec)).runtime, 'go');

  it('fires at the date that its method gives, from the context as the entry hooks left it', async () => {
    const machine = dated(({ ends }) => ends, { entry: 'plan' });
    const { runtime } = await go(machine);
    expect(runtime.timers[0]).to.deep.equal({ state: 'b', index: 0, delay: HOUR, deadline: HOUR, at: 'when' });
    await machine.clock.advance(HOUR - 1);
    expect((await machine.engine.fireTimers(runtime)).runtime).to.equal(runtime);
    await machine.clock.advance(1);
    expect((await machine.engine.fireTimers(runtime)).runtime.currentState).to.equal('c');
  });

  it('takes milliseconds, from a method that awaits, and keeps the timers in order', async () => {
    const { runtime } = await go(dated(async (_, { now }) => now + 3 * HOUR));
    expect(runtime.timers.map(({ index, deadline }) => [index, deadline])).to.deep.equal([
      [1, 2 * HOUR],
      [0, 3 * HOUR],
    ]);
  });

  it('is not set with undefined, and is due at once with a time in the past', async () => {
    expect((await go(dated(() => undefined))).runtime.timers.map(({ index }) => index)).to.deep.equal([1]);
    expect((await go(dated(() => -HOUR))).runtime.timers[0]).to.include({ at: 'when', deadline: 0 });
  });

  for (const bad of [new Date(NaN), NaN, Infinity, 9e15, null, '2030-01-01']) {
    it(`fails the event that enters its state if it gets ${String(bad)}`, async () => {
      const { error, runtime } = await go(dated(() => bad));
      expect([error.code, error.component, runtime.currentState, runtime.timers]).to.deep.equal([
        'action_failed',
        'when',
        'a',
        [],
      ]);
      expect(error.message).to.include('expected a Date');
    });
  }

  it('is not asked in a state that one event enters and leaves', async () => {
    const { status, runtime } = await go(dated(() => NaN, { always: { to: 'c' } }));
    expect([status, runtime.currentState, runtime.timers]).to.deep.equal(['ok', 'c', []]);
  });

  it('does not fire early on the system clock, however far off it is', async () => {
    const actor = await engineWith({ when: () => 8.64e15 }, { clock: undefined }).spawn(
      specWith({ at: 'when', to: 'b' }),
    );
    await new Promise((resolve) => setTimeout(resolve, 10));
    actor.stop();
    expect(actor.runtime.currentState).to.equal('a');
  });

  it('keeps its deadline through a checkpoint of format 1, wherever it now is in the list', () => {
    const engine = engineWith({ when: () => 5 * HOUR });
    const { runtime } = engine.sync.init(specWith({ at: 'when' }));
    expect(stored(engine, runtime).format).to.equal(1);
    const { timers } = reopened(engine, specWith([{ delay: 0 }, { at: 'when' }]), runtime);
    expect(timers).to.deep.equal([{ ...runtime.timers[0], index: 1 }]);
  });
});

describe('a timer with cron', () => {
  const CHANGES = [
    [
      'America/New_York',
      '30 2 * * *',
      '2026-03-07T00:00',
      ['2026-03-07T07:30', '2026-03-08T07:00', '2026-03-09T06:30'],
    ],
    [
      'America/New_York',
      '30 1 * * *',
      '2026-10-31T00:00',
      ['2026-10-31T05:30', '2026-11-01T05:30', '2026-11-02T06:30'],
    ],
    [
      'America/New_York',
      '*/30 * * * *',
      '2026-03-08T06:10',
      ['2026-03-08T06:30', '2026-03-08T07:00', '2026-03-08T07:30'],
    ],
    [
      'America/New_York',
      '*/30 * * * *',
      '2026-11-01T05:10',
      ['2026-11-01T05:30', '2026-11-01T07:00', '2026-11-01T07:30'],
    ],
    ['America/New_York', '30 1 * * *', '2026-11-01T06:10', ['2026-11-02T06:30']],
    ['Europe/Berlin', '30 2 * * *', '2026-03-28T00:00', ['2026-03-28T01:30', '2026-03-29T01:00', '2026-03-30T00:30']],
    ['Europe/Berlin', '30 2 * * *', '2026-10-24T00:00', ['2026-10-24T00:30', '2026-10-25T00:30', '2026-10-26T01:30']],
    [
      'Australia/Lord_Howe',
      '15 2 * * *',
      '2026-10-02T00:00',
      ['2026-10-02T15:45', '2026-10-03T15:30', '2026-10-04T15:15'],
    ],
    [
      'Australia/Lord_Howe',
      '45 1 * * *',
      '2026-04-03T00:00',
      ['2026-04-03T14:45', '2026-04-04T14:45', '2026-04-05T15:15'],
    ],
    [
      'America/Santiago',
      '30 0 * * *',
      '2024-09-07T00:00',
      ['2024-09-07T04:30', '2024-09-08T04:00', '2024-09-09T03:30'],
    ],
    [
      'America/Santiago',
      '30 23 * * *',
      '2024-04-06T00:00',
      ['2024-04-06T02:30', '2024-04-07T02:30', '2024-04-08T03:30'],
    ],
    ['America/Havana', '0 0 * * *', '2024-11-02T00:00', ['2024-11-02T04:00', '2024-11-03T04:00', '2024-11-04T05:00']],
    ['Pacific/Apia', '0 9 * * *', '2011-12-29T00:00', ['2011-12-29T19:00', '2011-12-30T10:00', '2011-12-30T19:00']],
  ] as const;
  for (const [timeZone, cron, from, expected] of CHANGES) {
    it(`fires once for each wall-clock time of '${cron}' in ${timeZone}, from ${from}`, () => {
      expect(firings(cron, timeZone, from, expected.length)).to.deep.equal(expected);
    });
  }

  it('goes by UTC unless it has a zone, and knows the last day of a month and a leap day', () => {
    expect(firings('0 0 L * *', undefined, '2027-01-31T00:00', 2)).to.deep.equal([
      '2027-02-28T00:00',
      '2027-03-31T00:00',
    ]);
    expect(firings('0 6 29 2 *', 'Asia/Kathmandu', '2026-01-01T00:00', 2)).to.deep.equal([
      '2028-02-29T00:15',
      '2032-02-29T00:15',
    ]);
  });

  it('fires once after downtime, and then on schedule', async () => {
    const { engine, clock, spec } = clockedMachine({
      states: { a: { timer: { cron: '0 2 * * *', action: 'run' } } },
      code: { run: ({ runs = [] }, { now }) => ({ runs: [...runs, now / HOUR] }) },
    });
    const checkpoint = engine.checkpoint(engine.sync.init(spec).runtime);
    await clock.advance(81 * HOUR);
    const actor = await engine.spawn(spec, { checkpoint });
    await clock.advance(48 * HOUR);
    expect(actor.runtime.context.runs).to.deep.equal([81, 98, 122]);
  });

  it('goes on after its guard has said no, and stops when its state is left', async () => {
    const { actor, clock } = await spawnRig({
      states: { a: { timer: { cron: '0 * * * *', to: 'b', if: 'isLate' } } },
      code: { isLate: (_, { now }) => now === 3 * HOUR },
    });
    await clock.advance('10h');
    expect([actor.runtime.history[0].at, actor.runtime.trace.length, clock.pending]).to.deep.equal([3 * HOUR, 3, 0]);
  });

  it('fires once for a match although the clock calls early', async () => {
    const manual = new ManualClock();
    const clock = { now: () => manual.now(), schedule: (call, delay) => manual.schedule(call, Math.max(1, delay - 1)) };
    const actor = await engineWith({}, { clock }).spawn(specWith({ cron: '0 * * * *', to: 'a', reenter: true }));
    await manual.advance('150m');
    expect(actor.runtime.history.map(({ at }) => at)).to.deep.equal([HOUR, 2 * HOUR]);
  });

  describe('in a changed definition', () => {
    function deadlinesIn(spec, now = 0) {
      const time = { now: 0 };
      const engine = engineWith({ rename: (saved) => renameState(saved, 'a', 'b') }, {}, time);
      const { runtime } = engine.sync.init(specWith({ cron: '0 2 * * *' }));
      time.now = now;
      return reopened(engine, spec, runtime).timers.map(({ state, index, deadline }) => [
        state,
        index,
        deadline / HOUR,
      ]);
    }

    it('follows a new text or zone', () => {
      expect(deadlinesIn(specWith({ cron: '0 1 * * *' }))).to.deep.equal([['a', 0, 1]]);
      expect(deadlinesIn(specWith({ cron: '0 2 * * *', timeZone: 'Asia/Tokyo' }))).to.deep.equal([['a', 0, 17]]);
    });

    it('is still owed a firing after downtime', () => {
      expect(deadlinesIn(specWith({ cron: '0 3 * * *' }), 100 * HOUR)).to.deep.equal([['a', 0, 3]]);
    });

    it('starts at once if it is new, beside one that has moved', () => {
      expect(deadlinesIn(specWith([{ cron: '0 5 * * *' }, { cron: '0 2 * * *' }]), 3 * HOUR)).to.deep.equal([
        ['a', 1, 2],
        ['a', 0, 5],
      ]);
    });

    it('keeps its deadline in a renamed state', () => {
      const renamed = {
        initialState: 'b',
        states: { b: { timer: { cron: '0 2 * * *' } } },
        version: 2,
        migrations: { 1: 'rename' },
      };
      expect(deadlinesIn(specWith(undefined, renamed), 3 * HOUR)).to.deep.equal([['b', 0, 2]]);
    });
  });

  it('loads its library only for a workflow that has one', function () {
    this.timeout(120_000);
    const script = `
      const { Engine } = require('stemflow');
      for (const timer of [{ delay: 1 }, { cron: '@daily' }]) {
        new Engine({ tenantId: 't' }).sync.init({ id: 'x', profile: 'fsm', initialState: 'a', states: { a: { timer } } });
        console.log(Object.keys(require.cache).some((file) => file.includes('croner')));
      }`;
    expect(spawnSync(process.execPath, [...WITH_TYPESCRIPT, '-e', script], { encoding: 'utf8' }).stdout).to.equal(
      'false\ntrue\n',
    );
  });
});

describe('a bad timer', () => {
  const FAULTS = [
    [{}, 'missing_option', 'delay', "'delay', 'at' or 'cron'"],
    [{ delay: 1, cron: '@daily' }, 'bad_option', 'cron', 'not both'],
    [{ delay: 1, timeZone: 'UTC' }, 'bad_option', 'timeZone', "only with 'cron'"],
    [{ cron: '@daily', timeZone: 'Europe/Berlim' }, 'bad_option', 'timeZone', 'time zone'],
    [{ cron: '0 2 * *' }, 'bad_option', 'cron', 'five fields'],
    [{ cron: '2030-01-01T02:00:00' }, 'bad_option', 'cron', 'five fields'],
    [{ cron: '61 2 * * *' }, 'bad_option', 'cron', 'minute'],
    [{ cron: '0 0 30 2 *' }, 'bad_option', 'cron', 'no date matches'],
    [{ cron: '@reboot' }, 'bad_option', 'cron', 'not a valid cron schedule'],
    [{ cron: 5 }, 'bad_option', 'cron', 'a cron text'],
    [{ at: 'nowhere' }, 'missing_service', 'at', 'nowhere'],
  ] as const;
  for (const [timer, code, option, words] of FAULTS) {
    it(`is a definition error: ${JSON.stringify(timer)}`, () => {
      const error = definitionErrorOf(() => new Engine({ tenantId: 'acme' }).sync.init(specWith(timer)));
      expect(placesOf(error)).to.deep.equal([`${code} at states.a.timer.${option}`]);
      expect(error.message).to.include(words);
    });
  }
});
