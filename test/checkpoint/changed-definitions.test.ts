import { expect } from 'chai';
import { Event, Machine, renameState, State, Workflow } from 'stemflow';
import { fixture } from '../support/checkpoint-fixtures';
import { after, engineWith, refusal, reopened, stored } from '../support/checkpoint-rig';
import { DOOR, PLAYER, sampleEngine, SIGN_UP } from '../support/checkpoint-samples';

const withStates = (spec, states) => ({ ...spec, states: { ...spec.states, ...states } });
const renamed = (spec, from, to) => JSON.parse(JSON.stringify(spec).replaceAll(`"${from}"`, `"${to}"`));

describe('restoring into a changed definition', () => {
  const engine = sampleEngine();
  const misfit = (spec, checkpoint) => refusal(() => engine.restore(spec, checkpoint), 'checkpoint_mismatch').message;

  it('accepts new states and hooks, and runs none', () => {
    const calls = [];
    const spec = withStates(DOOR, { ajar: {}, open: { entry: 'greet' } });
    const runtime = engineWith({ greet: () => calls.push(1) }).restore(spec, fixture('machine'));
    expect([runtime.currentState, calls]).to.deep.equal(['open', []]);
  });

  it('names a renamed state and points to migrations, wherever the checkpoint holds it', () => {
    for (const [spec, sample, state] of [
      [PLAYER, 'statechart', 'standby'],
      [PLAYER, 'statechart', 'last'],
      [PLAYER, 'statechart', 'muted'],
      [SIGN_UP, 'wizard', 'account'],
    ]) {
      expect(misfit(renamed(spec, state, 'other'), fixture(sample)))
        .to.include(`'${state}'`)
        .and.include('migrations');
    }
  });

  it('does not lose the memo of a renamed state that is not active', () => {
    expect(misfit(renamed(PLAYER, 'paused', 'held'), fixture('statechart'))).to.include("memo 'paused/tally'");
  });

  it('refuses states that no longer make a configuration', () => {
    const awake = stored(engine, engine.sync.init(PLAYER).runtime);
    expect(misfit(withStates(PLAYER, { light: { parent: 'on' } }), awake)).to.include("region 'light'");
    expect(misfit(withStates(PLAYER, { on: { initial: 'track' } }), awake)).to.include('cannot be active together');
    const split = withStates(DOOR, { open: { initial: 'wide' }, wide: { parent: 'open' } });
    expect(misfit(split, fixture('machine'))).to.include("'open' has children");
    expect(misfit(withStates(PLAYER, { muted: {} }), fixture('statechart'))).to.include("cannot remember 'muted'");
  });

  const [soon, late] = [1_000_000 + 1_800_000, 1_000_000 + 90 * 86_400_000];
  for (const [edit, delays, expected] of [
    [
      'swapped',
      ['30m', '90d'],
      [
        [0, soon],
        [1, late],
      ],
    ],
    [
      'moved by a new one, which does not start',
      ['1s', '90d', '30m'],
      [
        [2, soon],
        [1, late],
      ],
    ],
    [
      'given another delay',
      ['7d', '30m'],
      [
        [1, soon],
        [0, late],
      ],
    ],
    ['cut down to one', ['30m'], [[0, soon]]],
    ['removed', [], []],
  ]) {
    it(`keeps the deadlines of the timers that remain when they are ${edit}`, () => {
      const standby = delays.length > 0 ? { timer: delays.map((delay) => ({ delay })) } : {};
      const { timers } = engine.restore(withStates(PLAYER, { standby }), fixture('statechart'));
      expect(timers.map(({ index, deadline }) => [index, deadline])).to.deep.equal(expected);
    });
  }
});

describe('migrations', () => {
  const migrated = (spec, sample, migrate, code = {}) => {
    const engine = engineWith({ migrate, ...code });
    return [engine, engine.restore({ ...spec, version: 2, migrations: { 1: 'migrate' } }, fixture(sample))];
  };

  it('run in a class, in order, from the saved version on, and once', () => {
    const step = (name) => (saved) => ({ ...saved, context: { ran: [...(saved.context.ran ?? []), name] } });
    const migrations = {
      10: step('ten'),
      2: step('two'),
      1: (saved) => step('one')(renameState(saved, 'open', 'ajar')),
    };
    @Machine({ id: 'door', initial: 'ajar', version: 11, migrations })
    class Door extends Workflow {
      @State() ajar!: State;
      @Event() knock!: Event;
    }
    const engine = engineWith();
    const sample = fixture('machine');
    const runtime = reopened(engine, Door, engine.restore(Door, sample));
    expect([runtime.currentState, runtime.context.ran]).to.deep.equal(['ajar', ['one', 'two', 'ten']]);
    const third = { ...sample, activeStates: ['ajar'], workflow: { ...sample.workflow, version: 3 } };
    expect(engine.restore(Door, third).context.ran).to.deep.equal(['ten']);
  });

  it('rename a state in timers, history and memos, in a data spec', () => {
    const names = { standby: 'asleep', last: 'recent', playing: 'running', paused: 'held' };
    const renameAll = (rename, start) => Object.entries(names).reduce((each, pair) => rename(each, ...pair), start);
    const tally = (_, seen) => [[{ plays: seen + 1 }], seen + 1];
    const migrate = (saved) => renameAll(renameState, saved);
    const [engine, runtime] = migrated(renameAll(renamed, PLAYER), 'statechart', migrate, { tally });
    expect(runtime.timers.map(({ state }) => state)).to.deep.equal(['asleep', 'asleep']);
    expect(after(engine, runtime, 'wake', 'pause', 'play').context).to.deep.equal({ plays: 2 });
  });

  it('rename a step on the way back, and see values already rebuilt', () => {
    const migrate = (saved) => ({
      ...renameState(saved, 'account', 'login'),
      context: { at: saved.waiting.since.getTime() },
    });
    const code = { isPrivate: () => true, sendMail: () => undefined };
    const [engine, runtime] = migrated(renamed(SIGN_UP, 'account', 'login'), 'wizard', migrate, code);
    expect(after(engine, runtime, 'back')).to.deep.include({ currentState: 'login', context: { at: 0 } });
  });

  for (const [fault, migrate, message] of [
    ['throws', () => JSON.parse('{'), 'from version 1 failed'],
    ['is async', () => Promise.reject(new Error('late')), 'synchronous'],
    ['returns nothing', () => undefined, 'must return'],
    ['returns only its changes', () => ({ context: {} }), '...saved'],
    ['leaves a hole in a list', (saved) => ({ ...saved, timers: new Array(1) }), "'timers'"],
    ['names no real state', (saved) => renameState(saved, 'open', 'opne'), "Did you mean 'open'?"],
  ]) {
    it(`refuse the checkpoint when one ${fault}`, () => {
      expect(refusal(() => migrated(DOOR, 'machine', migrate), 'checkpoint_mismatch').message).to.include(message);
    });
  }
});
