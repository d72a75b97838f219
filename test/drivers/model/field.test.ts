import { expect } from 'chai';
import { Engine, Event, loadSpec, Machine, replace, State, validate, Workflow } from 'stemflow';
import { clockedMachine, GO_ON } from '../../support/actor-rig';
import { boom, errorOf } from '../../support/flat-rig';

function doorWith(field) {
  @Machine({ id: 'door', initial: 'shut', field })
  class Door extends Workflow {
    @State() shut;
    @State() ajar;
    @Event({ from: 'shut', to: 'ajar' }) open;
  }
  return Door;
}

const NESTED = { get: (door) => door.at.state, set: (door, state) => void (door.at.state = state) };
const FAILS_TO_COMMIT = { transaction: (work) => (work(), boom()) };
const { sync } = new Engine();

describe('a field of { get, set }', () => {
  it('serves trigger, can and an actor', async () => {
    const [Door, first, second] = [doorWith(NESTED), { at: {} }, { at: { state: 'shut' } }];
    sync.trigger(Door, first, 'open');
    await (await new Engine().spawn(Door, { model: second })).send('open');
    expect([first, second]).to.eql([{ at: { state: 'ajar' } }, { at: { state: 'ajar' } }]);
    expect(sync.can(Door, first, 'open')).to.equal(false);
  });

  it('is what a path is pointed to, which would otherwise find no state', () => {
    const door = { at: { state: 'ajar' } };
    expect(() => sync.can(doorWith('at.state'), door, 'open')).to.throw("'at.state' is a path");
    expect(sync.can(doorWith('at.state'), { 'at.state': 'ajar' }, 'open')).to.equal(false);
  });

  it('is put back through set, where it is kept inside another object', () => {
    const set = (door, state) => Object.assign(door, { stamp: state }) && NESTED.set(door, state);
    const door = { at: { state: 'shut' } };
    errorOf(sync.trigger(doorWith({ ...NESTED, set }), door, 'open', undefined, FAILS_TO_COMMIT), 'transaction_failed');
    expect(door).to.eql({ at: { state: 'shut' } });
  });

  it("is put back without set, where that changed only the model's own fields", () => {
    const Door = doorWith({
      get: ({ code }) => code?.toLowerCase(),
      set: (door, state) => (door.code = state.toUpperCase()),
    });
    const door = {};
    errorOf(sync.trigger(Door, door, 'open', undefined, FAILS_TO_COMMIT), 'transaction_failed');
    expect(door).to.eql({});
  });

  it('fails the event and leaves the model alone if set throws or returns a promise', () => {
    for (const end of [boom, () => Promise.reject(new Error('late'))]) {
      const door = { at: { state: 'shut' } };
      const set = (model) => ((model.half = true), end());
      errorOf(sync.trigger(doorWith({ ...NESTED, set }), door, 'open'), 'action_failed');
      expect(door).to.eql({ at: { state: 'shut' } });
    }
  });

  it('fails the event if set returns a copy and leaves the model as it was', async () => {
    const Door = doorWith({ get: ({ at }) => at, set: (door, at) => ({ ...door, at }) });
    for (const door of [{}, { at: 'shut' }]) {
      const actor = await new Engine().spawn(Door, { model: door });
      for (const result of [sync.trigger(Door, door, 'open'), await actor.send('open')]) {
        expect(errorOf(result, 'action_failed').message).to.include('set() must change the model in place');
        expect(result.runtime.currentState).to.equal('shut');
      }
    }
  });

  it('may store the first state as nothing', async () => {
    const Door = doorWith({
      get: ({ isAjar }) => (isAjar ? 'ajar' : undefined),
      set: (door, state) => (door.isAjar = state === 'ajar'),
    });
    const door = {};
    const actor = await new Engine().spawn(Door, { model: door });
    expect(door).to.eql({ isAjar: false });
    await actor.send('open');
    expect(door).to.eql({ isAjar: true });
  });

  it('needs both functions', () => {
    for (const field of [{ get: NESTED.get }, { get: 'a', set: 'b' }, null])
      expect(() => doorWith(field)).to.throw('expected a name or the functions { get, set }');
  });

  it("is, like a name, no part of a class's spec or hash", () => {
    for (const field of ['status', NESTED]) expect(doorWith(field).artifact()).to.eql(doorWith(undefined).artifact());
  });
});

describe('the field of a data spec', () => {
  const field = { get: 'read', set: 'write' };
  const code = { read: ({ csv }) => csv?.split(','), write: (row, state) => (row.csv = String(state)) };

  it('may be a name', async () => {
    const { engine, spec } = clockedMachine({ events: { go: { to: 'b' } } });
    const row = { status: 'a' };
    await engine.trigger(loadSpec(JSON.stringify({ ...spec, field: 'status' })), row, 'go');
    expect(row).to.eql({ status: 'b' });
  });

  it('may be two tokens, whose get makes a new list each time', async () => {
    const states = { p: { type: 'parallel' }, b: { parent: 'p' }, c: { parent: 'p' } };
    const { engine, spec } = clockedMachine({
      states,
      events: { go: { to: 'p' }, back: { from: 'c', to: 'a' } },
      code,
    });
    const [loaded, row] = [loadSpec(JSON.stringify({ ...spec, field })), { csv: 'a' }];
    await engine.trigger(loaded, row, 'go');
    expect(row).to.eql({ csv: 'b,c' });
    await (await engine.spawn(loaded, { model: row })).send('back');
    expect(row).to.eql({ csv: 'a' });
  });

  it('keeps its state through a replace that lacks the key behind it', async () => {
    const { engine, spec } = clockedMachine({ events: GO_ON, code: { ...code, hook: () => replace({}) } });
    const row = { csv: 'a', n: 1 };
    await engine.trigger({ ...spec, field }, row, 'go');
    expect(row).to.eql({ csv: 'b' });
  });

  it('has its tokens resolved with all others', () => {
    const { engine, spec } = clockedMachine({});
    expect(() => engine.link({ ...spec, field })).to.throw(/field\.get.*'read'.*field\.set.*'write'/s);
  });

  it('holds no functions, needs both tokens, and is for machines only', () => {
    const { spec } = clockedMachine({});
    const pathsOf = (changes) => validate({ ...spec, ...changes }).problems.map(({ path }) => path);
    expect(pathsOf({ field: NESTED })).to.eql(['field.get', 'field.set']);
    expect(pathsOf({ field: { get: 'read' } })).to.eql(['field.set']);
    expect(pathsOf({ field: 'status', profile: 'stepwise' })).to.eql(['field']);
  });
});
