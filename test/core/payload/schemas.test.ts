import { type } from 'arktype';
import { expect } from 'chai';
import { IsString } from 'class-validator';
import { Engine, Event, Machine, State, Workflow } from 'stemflow';
import { toMermaid } from 'stemflow/diagram';
import * as v from 'valibot';
import { z } from 'zod';
import { z as z3 } from 'zod/v3';
import { engineWith } from '../../support/checkpoint-rig';
import { note, notebook, onEachStore } from '../../support/store-rig';
import { until } from '../../support/wait';
import { inBothForms } from '../../support/wizard-rig';

const standard = (validate) => ({ '~standard': { version: 1, vendor: 'own', validate } });
const specWith = (event = {}, rest = {}) =>
  notebook({ events: { pay: { payload: 'Pay', action: 'note', ...event } }, ...rest });

/** `pay` checks its payload against the schema, and adds the output to the context's `seen`. */
function till(Pay, { event = {}, options = {}, code = {} } = {}) {
  const engine = engineWith({ Pay, note, hook: () => undefined, ...code }, { tenantId: 'acme', ...options });
  const { runtime } = engine.sync.init(specWith(event));
  const shown = ({ error, runtime }) => ({ error, code: error?.code, output: runtime.context.seen?.[0] });
  return {
    engine,
    runtime,
    sync: (payload?) => shown(engine.sync.handleEvent(runtime, 'pay', payload)),
    send: async (payload?) => shown(await engine.handleEvent(runtime, 'pay', payload)),
  };
}

const LIBRARIES = {
  zod: {
    order: z.object({ lines: z.array(z.object({ count: z.string().regex(/^\d+$/).transform(Number) })) }),
    form: z.object({ name: z.string().min(2), age: z.string().transform(Number), size: z.string().default('m') }),
    text: z.string(),
    through: (change) => z.object({ pin: z.string().transform(change) }),
    renamed: z.object({ first: z.string(), last: z.string() }).transform(({ first, last }) => ({ name: first + last })),
    shouted: z.object({
      pin: z
        .string()
        .toUpperCase()
        .max(1, { error: ({ input }) => `no ${input}` }),
    }),
  },
  valibot: {
    order: v.object({ lines: v.array(v.object({ count: v.pipe(v.string(), v.digits(), v.transform(Number)) })) }),
    form: v.object({
      name: v.pipe(v.string(), v.minLength(2)),
      age: v.pipe(v.string(), v.transform(Number)),
      size: v.optional(v.string(), 'm'),
    }),
    text: v.string(),
    through: (change) => v.objectAsync({ pin: v.pipeAsync(v.string(), v.transformAsync(change)) }),
    renamed: v.pipe(
      v.object({ first: v.string(), last: v.string() }),
      v.transform(({ first, last }) => ({ name: first + last })),
    ),
    shouted: v.object({ pin: v.pipe(v.string(), v.toUpperCase(), v.email()) }),
  },
  arktype: {
    order: type({ lines: type({ count: 'string.integer.parse' }).array() }),
    form: type({ name: 'string >= 2', age: 'string.numeric.parse', size: "string = 'm'" }),
    text: type('string'),
    through: (change) => type({ pin: 'string' }).pipe(async ({ pin }) => ({ pin: await change(pin) })),
    renamed: type({ first: 'string', last: 'string' }).pipe(({ first, last }) => ({ name: first + last })),
    shouted: type({ pin: type('string.upper').pipe((pin, context) => context.error({ message: `no ${pin}` })) }),
  },
};

for (const [library, { order, form, text, through, renamed, shouted }] of Object.entries(LIBRARIES)) {
  describe(`a schema of ${library}`, () => {
    it('gives handlers its output, and leaves what was sent as it is', () => {
      const sent = { lines: [{ count: '2' }] };
      expect(till(order, { options: { freeze: true } }).sync(sent).output).to.eql({ lines: [{ count: 2 }] });
      expect([sent, Object.isFrozen(sent.lines)]).to.eql([{ lines: [{ count: '2' }] }, false]);
    });

    it('reports by dotted path, and makes can say no', () => {
      const { sync, engine, runtime } = till(order);
      const bad = { lines: [{ count: '1' }, { count: 'x' }] };
      expect(sync(bad).code).to.equal('invalid_payload');
      expect(sync(bad).error.fields).to.have.keys('lines.1.count');
      expect([bad, { lines: [] }].map((each) => engine.sync.can(runtime, 'pay', each))).to.eql([false, true]);
    });

    it('takes no payload for an empty object, unless it wants no object', () => {
      expect(till(order).sync().error.fields).to.have.keys('lines');
      expect(till(text).sync().error.fields).to.have.keys('');
      expect(till(text).sync().error.message).to.match(/^Invalid payload for 'pay': \w/);
      expect(till(text).sync('hi').output).to.equal('hi');
    });

    it('runs an async transform once', async () => {
      let runs = 0;
      expect((await till(through(async (pin) => pin + ++runs)).send({ pin: 'a' })).output).to.eql({ pin: 'a1' });
      expect(runs).to.equal(1);
    });

    it('fails the event when it rejects, and leaves no rejection unhandled', async () => {
      const cause = new Error('down');
      const { send, sync } = till(through(() => Promise.reject(cause)));
      expect((await send({ pin: 'a' })).error).to.include({ code: 'action_failed', cause });
      expect(sync({ pin: 'a' }).code).to.equal('async_handler');
      expect(sync({ pin: 'a' }).error.message).to.include("The schema of 'pay' returned a promise");
      await new Promise(setImmediate);
    });

    it('keeps a transformed secret out of every error', async () => {
      const event = { secret: 'pin', action: 'leak' };
      const leak = (value) => Promise.reject(new Error(`no ${value}`));
      const code = { leak: (_, { payload }) => leak(payload.pin) };
      const schemas = [shouted, through((pin) => pin.toUpperCase()), through((pin) => leak(pin.toUpperCase()))];
      for (const schema of schemas) {
        const { error } = await till(schema, { event, code }).send({ pin: 'opensesame' });
        expect(error.message).to.include('secret');
        expect(JSON.stringify([error.message, error.fields, String(error.cause)])).not.to.match(/opensesame/i);
      }
    });

    it('does not link with a secret that it lacks', () => {
      expect(() => till(form, { event: { secret: 'nam' } })).to.throw("has no field 'nam'. Did you mean 'name'?");
    });
  });

  inBothForms(`a wizard's step with a schema of ${library}`, (start) => {
    const at = async (payload, context = {}, code = {}) => {
      const step = { payload, ...('keep' in code && { action: 'keep' }) };
      const wizard = await start({ states: { one: {}, two: step, three: {} }, context, code });
      await wizard.walk('next');
      return wizard;
    };

    it('merges the declared fields of the output, and a default only where there is no earlier value', async () => {
      const sent = { name: 'Al', age: '7', verified: true };
      expect((await (await at(form)).send('next', sent)).runtime.context).to.eql({ name: 'Al', age: 7, size: 'm' });
      expect((await (await at(form, { size: 'l' })).send('next', sent)).runtime.context.size).to.equal('l');
    });

    it('checks and transforms only what back carries', async () => {
      const wizard = await at(form);
      expect((await wizard.send('back', { name: 'A' })).error.fields).to.have.keys('name');
      const { runtime } = await wizard.send('back', { age: '7', name: undefined, verified: true });
      expect([runtime.currentState, runtime.context]).to.eql(['one', { age: 7 }]);
    });

    it('merges the output of a whole-object transform, and nothing of an incomplete form', async () => {
      const wizard = await at(renamed, { name: 'old' });
      expect((await wizard.send('back', { first: 1 })).error.fields).to.have.keys('first');
      expect((await wizard.send('back', { first: 'a' })).runtime.context).to.eql({ name: 'old' });
      expect(await wizard.walk('next')).to.equal('two');
      expect((await wizard.send('next', { first: 'a', last: 'b' })).runtime.context).to.eql({ name: 'ab' });
    });

    it('leaves an output that is no object to its action', async () => {
      const wizard = await at(text, {}, { keep: (_, { payload }) => ({ note: payload }) });
      expect(await wizard.walk('back', 'next')).to.equal('one two');
      expect((await wizard.send('next', 'hi')).runtime.context).to.eql({ note: 'hi' });
    });
  });
}

inBothForms("a wizard's step with a schema that is more than an object", (start) => {
  const contextAfter = async (payload, sent) => {
    const wizard = await start({ states: { one: { payload }, two: {} }, context: { price: 100, size: 'l' }, code: {} });
    return (await wizard.send('next', sent)).runtime.context;
  };
  const email = type({ email: 'string' });

  it('merges no key that an arktype union or pipe does not declare', async () => {
    for (const schema of [email.or({ phone: 'string' }), email.pipe((form) => form), email.or('undefined')])
      expect(await contextAfter(schema, { email: 'a', price: 0 })).to.eql({ email: 'a', price: 100, size: 'l' });
  });

  it('keeps an earlier answer from the default of a refined object of zod 3', async () => {
    const schema = z3.object({ size: z3.string().default('m') }).refine(() => true);
    expect(await contextAfter(schema, {})).to.eql({ price: 100, size: 'l' });
  });
});

describe('any schema', () => {
  const anything = standard((value) => ({ value }));
  const Count = z.object({ count: z.number().transform((count) => count + 1) });

  it('may have a default for no payload, or only optional fields', () => {
    expect(till(z.string().default('none')).sync().output).to.equal('none');
    expect(till(z.object({ size: z.string().default('m') })).sync().output).to.eql({ size: 'm' });
  });

  it("cannot change or freeze the caller's object, small or large", () => {
    const spoil = standard((value) => ({ value: Object.freeze(Object.assign(value.inner[0], { spoilt: true })) }));
    for (const more of [1, new Date(), Array(500).fill(1)]) {
      const sent = { inner: [{}], more };
      expect(till(spoil).sync(sent).output).to.eql({ spoilt: true });
      expect([sent.inner, Object.isFrozen(sent.inner[0])]).to.eql([[{}], false]);
    }
  });

  it('never sees a prototype key, a circle or a payload that is too large', () => {
    const { sync } = till(anything, { options: { sizeLimit: 5000 } });
    expect(sync(JSON.parse('{"a":[{"__proto__":{}}]}')).error.fields).to.have.keys('a.0.__proto__');
    expect(sync({ constructor: 1 }).error.fields).to.have.keys('constructor');
    const circle = { inner: [] };
    circle.inner.push(circle);
    expect(sync(circle).error.message).to.include('contains itself');
    expect(sync(Array.from({ length: 40 }).reduce((half) => [half, half], [])).code).to.equal('limit_exceeded');
    expect(sync(Array(1e9)).code).to.equal('limit_exceeded');
  });

  it('may give any kind of path, and cannot make an error large', () => {
    const errorFor = (issues) => till(standard(() => ({ issues }))).sync(1).error;
    const paths = [[Symbol('s'), { key: 0 }], [{ key: Object.create(null) }], undefined];
    expect(errorFor(paths.map((path) => ({ path, message: 'no' }))).fields).to.have.keys('Symbol(s).0', '?', '');
    expect(errorFor([]).code).to.equal('invalid_payload');
    const many = Array.from({ length: 1000 }, (_, index) => ({ message: `${index}`.padEnd(1000), path: [index] }));
    expect(Object.keys(errorFor(many).fields)).to.have.length(100);
    expect(errorFor(many.map(({ message }) => ({ message }))).message.length).to.be.below(10_000);
  });

  it('fails the event when it throws at once', () => {
    expect(till(z.string().transform((text) => JSON.parse(text))).sync('{').code).to.equal('action_failed');
  });

  it("keeps a transformed secret out of another field's message", () => {
    const schema = z
      .object({ pin: z.string().toUpperCase(), again: z.string() })
      .superRefine(({ pin }, context) => context.addIssue({ code: 'custom', path: ['again'], message: `not ${pin}` }));
    const { error } = till(schema, { event: { secret: 'pin' } }).sync({ pin: 'opensesame', again: '' });
    expect(error.fields).to.eql({ again: ['not [secret]'] });
  });

  it('may be a class, unless that has rules', () => {
    class Plain {
      static '~standard' = Count['~standard'];
    }
    class Ruled extends Plain {
      @IsString() name;
    }
    expect(till(Plain).sync({ count: 1 }).output).to.eql({ count: 2 });
    expect(till(Ruled).sync({ name: 'a' }).output).to.be.instanceOf(Ruled);
  });

  it('runs an async check of zod 3 once, and its rejection only fails the event', async () => {
    const [cause, checked] = [new Error('down'), []];
    const check = async (pin) => (checked.push(pin), pin === 'down' ? Promise.reject(cause) : pin === 'good');
    const { send } = till(z3.object({ pin: z3.string().refine(check, 'no such pin') }));
    expect((await send({ pin: 'down' })).error).to.include({ code: 'action_failed', cause });
    expect((await send({ pin: 'bad' })).error.fields).to.eql({ pin: ['no such pin'] });
    expect((await send({ pin: 'good' })).output).to.eql({ pin: 'good' });
    expect(checked).to.eql(['down', 'bad', 'good']);
    expect(till(z3.coerce.number()).sync('7').output).to.equal(7);
    await new Promise(setImmediate);
  });

  it('runs once on the input of a raised, a deferred and a triggered event', async () => {
    const hook = (_, { raise }) => raise('pay', { count: 10 });
    const engine = engineWith({ Pay: Count, note, hook }, { tenantId: 'acme' });
    const spec = specWith({ from: 'b' }, { states: { a: { defer: 'pay' }, b: {}, over: { type: 'final' } } });
    const actor = await engine.spawn(spec);
    expect((await actor.send('pay', { count: 'x' })).error.code).to.equal('invalid_payload');
    await actor.send('pay', { count: 1 });
    await actor.send('go');
    await until(() => actor.runtime.context.seen.length === 2);
    expect(actor.runtime.context.seen).to.eql([{ count: 11 }, { count: 2 }]);
    const model: any = { state: 'b' };
    await engine.trigger(specWith(), model, 'pay', { count: 5 });
    expect(model.seen).to.eql([{ count: 6 }]);
  });

  it('leaves the spec, hash and diagram of a class as a payload class does', () => {
    const [first, ...others] = [class {}, Count, type('string')].map((payload) => {
      class Till extends Workflow {}
      State()(Till.prototype, 'open');
      Event({ payload })(Till.prototype, 'pay');
      Machine({ id: 'till', initial: 'open' })(Till);
      new Engine().link(Till);
      return [Till.artifact(), toMermaid(Till)];
    });
    expect(others).to.eql([first, first]);
  });
});

onEachStore('a schema on a runner', (rig) => {
  it('runs on the stored input for each handling, and is tried again if it rejects', async () => {
    const inputs = [];
    const count = z.number().transform(async (value) => {
      if (inputs.push(value) === 3) throw new Error('down');
      return value + 1;
    });
    const spec = specWith();
    const hook = (_, { enqueue }) => enqueue(spec, 'x', 'pay', { count: 20 });
    const { one, runner } = await rig.started({ spec, hook, code: { Pay: z.object({ count }) } });
    await one.send('pay', { count: 1 });
    await one.enqueue('pay', { count: 10 });
    await one.send('go');
    await runner.work();
    await until(async () => (await rig.clock.advance(1000), (await one.get()).context.seen.length === 3));
    expect(inputs).to.eql([1, 10, 20, 20]);
    expect((await one.get()).context.seen).to.eql([{ count: 2 }, { count: 11 }, { count: 21 }]);
  });
});

describe('a function in place of a schema', () => {
  it('is not taken for a class that lacks rules', () => {
    const Pay = z.object({ amount: z.number() });
    for (const mistake of [() => Pay, Pay.parse.bind(Pay)])
      expect(till(mistake).sync({ amount: 1 }).error.message).to.include('Give it the class or the schema itself');
  });
});
