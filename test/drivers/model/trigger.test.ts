import { expect } from 'chai';
import { validateSync } from 'class-validator';
import { Engine, Event, IsStateOf, Machine, State, stateType, Workflow } from 'stemflow';
import { clockedMachine, gate, GO_ON, rejectionOf, settle } from '../../support/actor-rig';
import { boom, errorOf } from '../../support/flat-rig';

function triggerFor(setup) {
  const { engine, spec } = clockedMachine({ events: GO_ON, code: { hook: () => ({ n: 1 }) }, ...setup });
  return (model, event, options?) => engine.trigger(spec, model, event, undefined, options);
}

@Machine({ id: 'door', initial: 'shut', field: 'status' })
class Door extends Workflow {
  @State({ initial: 'unlocked' }) shut;
  @State({ parent: 'shut' }) unlocked;
  @State() ajar;
  @Event({ from: 'shut', to: 'ajar' }) open;
}

describe('trigger', () => {
  it('refuses options in the place of the payload, where the transaction would never run', async () => {
    const error = await rejectionOf(new Engine().trigger(Door, {}, 'open', { transaction: (work) => work() }));
    expect(error.message).to.include('after the payload');
  });

  it('writes back the state and the changes, and freezes nothing of the model', async () => {
    const model = { state: 'a', lines: [] };
    await triggerFor({})(model, 'go');
    expect(model).to.deep.equal({ state: 'b', lines: [], n: 1 });
    expect([model, model.lines].some(Object.isFrozen)).to.equal(false);
  });

  it("uses the machine's field, takes an empty one for the first state, and works without promises", () => {
    const door = { status: null };
    expect(new Engine({ freeze: true }).sync.trigger(Door, door, 'open').status).to.equal('ok');
    expect(door).to.deep.equal({ status: 'ajar' });
  });

  it('keeps a list of leaves for parallel regions', async () => {
    const states = { p: { type: 'parallel' }, b: { parent: 'p' }, c: { parent: 'p' } };
    const trigger = triggerFor({ states, events: { go: { to: 'p' }, back: { from: 'c', to: 'a' } } });
    const model = { state: 'a' };
    await trigger(model, 'go');
    expect(model.state).to.deep.equal(['b', 'c']);
    expect((await rejectionOf(trigger({ state: 'b' }, 'back'))).code).to.equal('unknown_state');
    await trigger(model, 'back');
    expect(model.state).to.equal('a');
  });

  for (const state of ['z', '', 3, 'constructor', [], ['a', 'b']]) {
    it(`names the field when it holds ${JSON.stringify(state)}, in a transaction or not`, async () => {
      for (const options of [{}, { transaction: (work) => work() }]) {
        const error = await rejectionOf(triggerFor({})({ state }, 'go', options));
        expect([error.code, error.message.includes("'state'")]).to.deep.equal(['unknown_state', true]);
      }
    });
  }

  it('refuses a model that is no object, and a machine with history', async () => {
    for (const model of [null, 'a', [], Promise.resolve({})])
      expect((await rejectionOf(triggerFor({})(model, 'go'))).code).to.equal('invalid_argument');
    const states = { p: { initial: 'b' }, b: { parent: 'p' }, h: { parent: 'p', type: 'history' } };
    expect((await rejectionOf(triggerFor({ states })({}, 'go'))).message).to.include("history state 'h'");
  });

  it('reads and writes through accessors over private fields', async () => {
    class Counter {
      state = 'a';
      #n = 4;
      get n() {
        return this.#n;
      }
      set n(n) {
        this.#n = n;
      }
    }
    const model = new Counter();
    await triggerFor({ code: { hook: ({ n }) => ({ n: n + 1 }) } })(model, 'go');
    expect([model.n, Object.keys(model)]).to.deep.equal([5, ['state']]);
  });

  it('takes its changes back when the model refuses one', async () => {
    const model = Object.defineProperty({}, 'state', { value: 'a', enumerable: true });
    errorOf(await triggerFor({})(model, 'go'), 'action_failed');
    expect(model).to.deep.equal({ state: 'a' });
  });

  it('lets one of two overlapping events on one object through', async () => {
    const [trigger, model] = [triggerFor({ code: { hook: settle } }), { state: 'a' }];
    const [first, second] = await Promise.all([trigger(model, 'go'), trigger(model, 'go')]);
    errorOf(second, 'conflict');
    expect([first.status, model.state]).to.deep.equal(['ok', 'b']);
  });

  it('starts afresh for each try of a transaction, and announces once', async () => {
    let announced = 0;
    const hook = ({ n }, step) => (step.afterCommit(() => announced++), { n: n + 1 });
    const model = { state: 'a', n: 0 };
    await triggerFor({ code: { hook } })(model, 'go', { transaction: (work) => work().then(work) });
    expect([model, announced]).to.deep.equal([{ state: 'b', n: 1 }, 1]);
  });

  for (const [how, transaction] of Object.entries({
    'does not wait for the event': (work) => void work(),
    'gives up during the event': (work) => Promise.race([work(), settle().then(boom)]),
    'starts the event after it has ended': (work) => void settle().then(work),
  })) {
    it(`never changes the model when the transaction ${how}`, async () => {
      const [{ open, passed }, model] = [gate(), { state: 'a' }];
      errorOf(await triggerFor({ code: { hook: () => passed } })(model, 'go', { transaction }), 'transaction_failed');
      open({ n: 1 });
      await settle().then(settle);
      expect(model).to.deep.equal({ state: 'a' });
    });
  }
});

describe('stateType', () => {
  it('lists, tests and parses the leaves', () => {
    const { values, is, parse } = stateType(Door);
    expect([values, ['ajar', 'shut', 'toString'].map(is), parse('ajar')]).to.deep.equal([
      ['unlocked', 'ajar'],
      [true, false, false],
      'ajar',
    ]);
    expect(() => parse('ajr')).to.throw("Did you mean 'ajar'?");
  });
});

describe('@IsStateOf', () => {
  it('checks a field or each item of a list, against a workflow or a function that gives one', () => {
    class Filter {
      @IsStateOf(Door) one;
      @IsStateOf(() => Door, { each: true }) many;
    }
    const faults = (fields) => validateSync(Object.assign(new Filter(), fields)).map((it) => it.constraints.isStateOf);
    expect(faults({ one: 'ajar', many: ['unlocked'] })).to.deep.equal([]);
    expect(faults({ one: 'shut', many: ['ajar', 1] })).to.deep.equal([
      'one must be one of: unlocked, ajar',
      'each value in many must be one of: unlocked, ajar',
    ]);
  });
});
