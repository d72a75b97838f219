import { expect } from 'chai';
import { replace } from 'stemflow';
import { clockedMachine, gate, GO_ON, rejectionOf, settle } from '../../support/actor-rig';
import { boom, errorOf } from '../../support/flat-rig';

const count = ({ n = 0 }) => ({ n: n + 1 });

async function spawnOn(model, { code = {}, ...setup } = {}) {
  const machine = clockedMachine({ events: GO_ON, code: { hook: count, count, boom, ...code }, ...setup });
  return { ...machine, actor: await machine.engine.spawn(machine.spec, { model }) };
}

describe('an actor on a model', () => {
  describe('at its start', () => {
    it("is in the model's state, runs no entry hook, and writes nothing", async () => {
      const states = { a: { entry: 'boom' }, b: { entry: 'boom' } };
      const { actor } = await spawnOn(Object.freeze({ id: 7, state: 'b' }), { states });
      expect(actor.runtime).to.include({ currentState: 'b', executionId: '7' });
    });

    it('starts a model with no state as init does', async () => {
      const seen = [];
      const model = { state: null };
      const greet = (_, step) => step.afterCommit(() => seen.push({ ...model }));
      await spawnOn(model, { states: { a: { entry: ['count', 'greet'] } }, code: { greet } });
      expect(seen).to.eql([{ state: 'a', n: 1 }]);
    });

    it('leaves the model alone if that fails', async () => {
      const model = {};
      const error = await rejectionOf(spawnOn(model, { states: { a: { entry: ['count', 'boom'] } } }));
      expect([error.code, model]).to.eql(['initial_entry_action_failed', {}]);
    });

    it('starts the timers of the state and of its ancestors', async () => {
      const states = {
        p: { initial: 'b', timer: { delay: '2m', to: 'c' } },
        b: { parent: 'p', timer: { delay: '1m', action: 'count' } },
      };
      const model = { state: 'b' };
      const { clock } = await spawnOn(model, { states });
      await clock.advance('1m');
      expect(model).to.eql({ state: 'b', n: 1 });
      await clock.advance('1m');
      expect(model.state).to.equal('c');
    });

    it('fires a timer whose date has passed before spawn resolves', async () => {
      const model = { state: 'b', due: new Date(-5) };
      await spawnOn(model, { states: { b: { timer: { at: 'due', to: 'c' } } }, code: { due: ({ due }) => due } });
      expect(model.state).to.equal('c');
    });

    it('starts the invocations of the state, and writes their outcome', async () => {
      const states = { b: { invoke: { route: ['stage', 'count'], onDone: { to: 'c', action: 'keep' } } } };
      const model = { state: 'b', n: 4 };
      const { actor } = await spawnOn(model, { states, code: { keep: (_, { payload }) => payload } });
      await actor.waitFor('c');
      expect(model).to.eql({ state: 'c', n: 5 });
    });

    it('takes an eventless transition that is open', async () => {
      const model = { state: 'b' };
      await spawnOn(model, { states: { b: { always: { to: 'c' } } } });
      expect(model.state).to.equal('c');
    });

    it('is done if the model is', async () => {
      const { actor } = await spawnOn({ state: 'c' }, { states: { c: { type: 'final' } } });
      expect(actor.runtime.done).to.equal(true);
    });

    it('refuses a context or a checkpoint beside the model, no model, and an unknown state', async () => {
      const { engine, spec } = clockedMachine({});
      const refusalOf = async (options) => (await rejectionOf(engine.spawn(spec, options))).message;
      expect(await refusalOf({ model: {}, context: {} })).to.include("no option 'context'");
      expect(await refusalOf({ model: {}, checkpoint: '{}' })).to.include("no option 'checkpoint'");
      expect(await refusalOf({ model: undefined })).to.include('an object as its model');
      expect(await refusalOf({ model: { state: 'z' } })).to.include("field 'state' holds");
    });

    it('is not what a context with a state in it gives', async () => {
      const { engine, spec } = clockedMachine({});
      expect((await engine.spawn(spec, { context: { state: 'b' } })).runtime.currentState).to.equal('a');
    });
  });

  it('changes the model before writes, subscribers, listeners and afterCommit see it', async () => {
    const [model, seen] = [{ state: 'a', lines: [] }, []];
    const look = () => void seen.push(`${model.state} ${model.n}`);
    const hook = (_, step) => (step.inTransaction(look), step.afterCommit(look), { n: 1 });
    const { actor, engine } = await spawnOn(model, { code: { hook }, options: { transaction: (work) => work() } });
    actor.subscribe(look);
    engine.on('transition', look);
    const { runtime } = await actor.send('go');
    expect(seen).to.eql(['b 1', 'b 1', 'b 1', 'b 1']);
    expect([runtime.context, Object.isFrozen(runtime.context)]).to.eql([model, true]);
    expect([model, model.lines].some(Object.isFrozen)).to.equal(false);
  });

  it('leaves the model alone when a hook, a write or the commit fails', async () => {
    const options = { transaction: (work) => work().then(boom) };
    for (const last of [boom, (_, step) => step.inTransaction(boom), (_, step) => step.inTransaction(() => 1)]) {
      const model = { state: 'a', note: 'x' };
      const events = { ...GO_ON, bad: { to: 'c', action: ['clear', 'count', 'last'] } };
      const { actor } = await spawnOn(model, { events, code: { last, clear: () => replace({}) }, options });
      expect((await actor.send('bad')).status).to.equal('error');
      expect([model, actor.runtime.currentState]).to.eql([{ state: 'a', note: 'x' }, 'a']);
      expect((await actor.send('go')).status).to.equal('ok');
    }
  });

  it('leaves the model alone when it is stopped during an event', async () => {
    const [model, { open, passed }] = [{ state: 'a' }, gate()];
    const { actor } = await spawnOn(model, { code: { hook: () => passed } });
    const sent = actor.send('go');
    actor.stop();
    open({ n: 1 });
    errorOf(await sent, 'actor_stopped');
    await settle();
    expect(model).to.eql({ state: 'a' });
  });

  it('sees what the application changed between events, and keeps what it changed during one', async () => {
    const [model, { open, passed }] = [{ state: 'a', n: 1, name: 'old' }, gate()];
    const { actor } = await spawnOn(model, { code: { hook: (all) => passed.then(() => ({ ...all, ...count(all) })) } });
    model.n = 10;
    const sent = actor.send('go');
    model.name = 'new';
    open();
    await sent;
    expect(model).to.eql({ state: 'b', n: 11, name: 'new' });
  });

  it('runs no hook while the state field is not as it left it', async () => {
    let calls = 0;
    const model = { state: 'a' };
    const { actor } = await spawnOn(model, { code: { hook: () => void calls++ } });
    model.state = 'c';
    expect(errorOf(await actor.send('go'), 'conflict').message).to.include('from "a" to "c"');
    expect([calls, model.state]).to.eql([0, 'c']);
    model.state = 'a';
    expect((await actor.send('go')).status).to.equal('ok');
  });

  it('notices a change of the state field during an event that itself changes nothing', async () => {
    const model = { state: 'a' };
    const { actor } = await spawnOn(model, {
      events: { go: { action: 'hook' } },
      code: { hook: () => void (model.state = 'c') },
    });
    errorOf(await actor.send('go'), 'conflict');
  });

  it('keeps a list for parallel regions, and takes an equal list for the same state', async () => {
    const states = {
      p: { type: 'parallel' },
      r: { parent: 'p', initial: 'b' },
      b: { parent: 'r' },
      c: { parent: 'r' },
      d: { parent: 'p' },
    };
    const model = { state: ['b', 'd'] };
    const { actor } = await spawnOn(model, { states, events: { on: GO_ON.on, out: { to: 'a' } } });
    model.state = ['b', 'd'];
    await actor.send('on');
    expect(model.state).to.have.members(['c', 'd']);
    model.state.pop();
    errorOf(await actor.send('out'), 'conflict');
  });

  it('keeps deferred events, which trigger cannot', async () => {
    const model = { state: 'a' };
    const { actor } = await spawnOn(model, { states: { a: { defer: 'on' } } });
    await actor.send('on');
    await actor.send('go');
    await actor.waitFor('c');
    expect(model.state).to.equal('c');
  });

  it('goes through the accessors of a class, and fails an event that a setter refuses', async () => {
    class Row {
      n = 0;
      #state = 'a';
      get state() {
        return this.#state;
      }
      set state(value) {
        this.#state = value === 'c' ? boom() : value;
      }
    }
    const model = new Row();
    const { actor } = await spawnOn(model, { events: { ...GO_ON, on: { to: 'c', action: 'count' } } });
    expect((await actor.send('go')).runtime.context).to.be.instanceOf(Row);
    errorOf(await actor.send('on'), 'action_failed');
    expect([model.state, model.n, actor.runtime.currentState]).to.eql(['b', 1, 'b']);
  });

  it('puts back the other fields, and warns, when a setter refuses its old value', async () => {
    let state = 'a';
    const model = Object.defineProperty({ n: 0 }, 'state', {
      get: () => state,
      set: (to) => (state = to === 'a' ? boom() : to),
    });
    const hook = (_, step) => (step.inTransaction(boom), { n: 1 });
    const { actor } = await spawnOn(model, { code: { hook }, options: { transaction: (work) => work() } });
    const warned = new Promise((resolve) => process.once('warning', resolve));
    errorOf(await actor.send('go'), 'action_failed');
    expect([model.n, (await warned).message]).to.eql([0, "Restoring a model's field failed: boom"]);
  });
});
