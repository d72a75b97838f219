import { expect } from 'chai';
import { replace, wait } from 'stemflow';
import { clockedMachine, GO_ON, rejectionOf } from '../../support/actor-rig';
import { boom, errorOf, inEveryMode } from '../../support/flat-rig';
import { notebook, onEachStore } from '../../support/store-rig';
import { inBothForms } from '../../support/wizard-rig';

const without = (key) => (context) =>
  replace(Object.fromEntries(Object.entries(context).filter(([each]) => each !== key)));
const drop = without('coupon');
const context = { total: 1, coupon: 'x' };
const go = { from: 'a', to: 'b' };

inEveryMode('replace', (start) => {
  const PLACES = {
    ...Object.fromEntries(
      ['before', 'action', 'after'].map((hook) => [hook, { events: { go: { ...go, [hook]: 'drop' } } }]),
    ),
    ...Object.fromEntries(['exit', 'afterExit'].map((hook) => [hook, { states: { a: { [hook]: 'drop' } } }])),
    ...Object.fromEntries(['beforeEntry', 'entry'].map((hook) => [hook, { states: { b: { [hook]: 'drop' } } }])),
    "a state's action": { states: { a: { action: 'drop' } } },
    "a state's route": { states: { a: { route: ['stage', 'drop'] } } },
  };
  for (const [place, setup] of Object.entries(PLACES)) {
    it(`removes a key from ${place}`, async () => {
      const rig = await start({ events: { go }, code: { drop }, context, ...setup });
      const next = (await rig.send('go')).runtime.context;
      expect([next, Object.isFrozen(next)]).to.eql([{ total: 1 }, true]);
      expect(rig.started.runtime.context).to.eql(context);
    });
  }

  it('hands its context to the next stage, whose result is merged', async () => {
    const route = [
      ['stage', 'drop'],
      ['stage', 'list'],
    ];
    const code = { drop, list: (packet) => ({ keys: Object.keys(packet) }) };
    const rig = await start({ states: { a: { route } }, events: { go }, code, context });
    expect((await rig.send('go')).runtime.context).to.eql({ total: 1, keys: ['total'] });
  });

  it('may be the patch of a wait', async () => {
    const code = { hold: (all) => wait('mail', drop(all)) };
    const rig = await start({ states: { a: { action: 'hold' } }, events: { go }, code, context });
    const { status, runtime } = await rig.send('go');
    expect([status, runtime.context]).to.eql(['wait', { total: 1 }]);
  });

  it('is undone with its event', async () => {
    const rig = await start({ events: { go: { ...go, action: ['drop', 'boom'] } }, code: { drop, boom }, context });
    expect((await rig.send('go')).runtime.context).to.eql(context);
  });

  it("keeps the context's class, and takes __proto__ for a key", async () => {
    class Cart {
      coupon = 'x';
    }
    const hook = () => replace(JSON.parse('{ "__proto__": { "total": 1 } }'));
    const rig = await start({ events: GO_ON, code: { hook }, context: new Cart() });
    const next = (await rig.send('go')).runtime.context;
    expect([next instanceof Cart, Object.keys(next), next.total]).to.eql([true, ['__proto__'], undefined]);
  });

  it("fails the event from a guard or a timer's method", async () => {
    for (const setup of [
      { events: { go: { ...go, if: 'drop' } } },
      { states: { b: { timer: { at: 'drop', to: 'c' } } } },
    ]) {
      const rig = await start({ events: { go }, code: { drop }, ...setup });
      expect(errorOf(await rig.send('go'), 'action_failed').message).to.include('may return replace()');
    }
  });
});

describe('replace', () => {
  it('takes only an object with fields', () => {
    for (const value of [undefined, null, 'a', [], new Map(), Promise.resolve({})])
      expect(() => replace(value)).to.throw('must be an object with fields');
  });

  it("fails a flow's call, which has no context", async () => {
    const { engine } = clockedMachine({ code: { drop } });
    const call = engine.flow({ id: 'f', profile: 'flow', route: ['stage', 'drop'] }).call(context);
    expect((await rejectionOf(call)).message).to.include('may return replace()');
  });
});

describe('replace on a model', () => {
  function triggerOn(model, hook, options = {}) {
    const { engine, spec } = clockedMachine({ events: GO_ON, code: { hook } });
    return engine.trigger(spec, model, 'go', undefined, options);
  }

  it("deletes keys, but never the state's", async () => {
    const model = { state: 'a', ...context, lines: [] };
    await triggerOn(model, ({ lines }) => replace({ lines }));
    expect(model).to.eql({ state: 'b', lines: [] });
    expect(Object.isFrozen(model.lines)).to.equal(false);
  });

  it('keeps the field in whose place it was given a secret, as a patch does', async () => {
    const model = { state: 'a', password: 'a hash', coupon: 'x' };
    const { engine, spec } = clockedMachine({
      events: { go: { ...go, secret: 'password', action: 'hook' } },
      code: { hook: (all, { payload }) => drop({ ...all, ...payload }) },
    });
    await engine.trigger(spec, model, 'go', { name: 'Ada', password: 'in the clear' });
    expect(model).to.eql({ state: 'b', password: 'a hash', name: 'Ada' });
  });

  it('puts a key back on rollback, as the accessor that it was', async () => {
    const model = {
      state: 'a',
      get coupon() {
        return 'x';
      },
    };
    const before = Object.getOwnPropertyDescriptors(model);
    errorOf(await triggerOn(model, drop, { transaction: (work) => work().then(boom) }), 'transaction_failed');
    expect(Object.getOwnPropertyDescriptors(model)).to.eql(before);
  });

  it('fails where a key cannot be deleted', async () => {
    const model = Object.seal({ state: 'a', ...context });
    expect(errorOf(await triggerOn(model, drop), 'action_failed').message).to.include("'coupon' cannot be deleted");
    expect(model).to.eql({ state: 'a', ...context });
  });

  it('empties an accessor over a private field', async () => {
    class Cart {
      #coupon = 'x';
      get coupon() {
        return this.#coupon;
      }
      set coupon(value) {
        this.#coupon = value;
      }
    }
    const model = new Cart();
    await triggerOn(model, drop);
    expect([model.coupon, model.state]).to.eql([undefined, 'b']);
  });

  it('fails, and harms nothing, if it leaves out the object in which an ORM keeps its columns', async () => {
    class Row {
      values = { state: 'a' };
      get state() {
        return this.values.state;
      }
      set state(value) {
        this.values.state = value;
      }
    }
    const model = new Row();
    errorOf(await triggerOn(model, () => replace({})), 'action_failed');
    expect(model.values).to.eql({ state: 'a' });
  });
});

inBothForms('replace in a wizard', (start) => {
  it('is undone by a failure, which keeps the input', async () => {
    const rig = await start({ states: { one: { exit: ['drop', 'boom'] }, two: {} }, code: { drop, boom }, context });
    expect((await rig.send('next', { name: 'Ada' })).runtime.context).to.eql({ ...context, name: 'Ada' });
  });

  it('lets no secret into the context', async () => {
    const code = { keep: (_, { payload }) => replace(payload) };
    const rig = await start({ states: { one: { secret: 'pin', exit: 'keep' }, two: {} }, code, context });
    expect((await rig.send('next', { name: 'Ada', pin: '1234' })).runtime.context).to.eql({ name: 'Ada' });
  });

  it('keeps a field that it was given, though that equals a secret of the same name', async () => {
    const states = { one: { secret: 'pin', exit: 'drop' }, two: {} };
    const rig = await start({ states, code: { drop }, context: { ...context, pin: '1234' } });
    expect((await rig.send('next', { pin: '1234' })).runtime.context).to.eql({ total: 1, pin: '1234' });
  });

  it('ends the answer in a key that it removes, and no other', async () => {
    const rig = await start({
      states: { how: {}, offer: { skipIf: 'skips' }, gift: {}, review: { entry: 'drop' }, end: {} },
      code: { drop, skips: ({ skip }) => skip === true },
      options: { dropSkipped: true },
      context,
    });
    await rig.walk('next');
    await rig.send('next', { coupon: 'y', total: 2 });
    await rig.walk('next', 'back', 'back', 'back');
    rig.reload();
    expect((await rig.send('next', { skip: true })).runtime.context).to.eql({ total: 1, skip: true });
  });
});

onEachStore('replace on a runner', (rig) => {
  it('stores the context without the key', async () => {
    const { one } = await rig.open({ hook: drop });
    await one.start({ context });
    await one.send('go');
    expect((await one.get()).context).to.eql({ total: 1 });
  });

  it('fails an invoked route, and works in its onError', async () => {
    const onError = { to: 'c', action: ['drop', 'why'] };
    const spec = notebook({ states: { a: { invoke: { route: ['stage', 'drop'], onError } } } });
    const { one, runner } = await rig.open({
      spec,
      code: { drop, why: (_, { payload }) => ({ why: payload.message }) },
    });
    await one.start({ context });
    await runner.work();
    const runtime = await one.waitFor('c');
    expect(runtime.context).to.have.keys('total', 'why');
    expect(runtime.context.why).to.include('may return replace()');
  });
});
