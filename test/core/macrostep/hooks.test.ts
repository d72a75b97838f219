import { expect } from 'chai';
import { fail } from 'stemflow';
import { boom, errorOf, idle, inEveryMode } from '../../support/flat-rig';

const ORDER = 'stage work guard beforeEvent before exit action beforeEntry afterExit entry after afterEvent'.split(' ');

const everyHook = {
  states: {
    a: { route: [['stage', 'stage']], action: 'work', exit: 'exit', afterExit: 'afterExit' },
    b: { beforeEntry: 'beforeEntry', entry: 'entry' },
  },
  events: {
    go: {
      before: 'beforeEvent',
      after: 'afterEvent',
      transitions: [{ from: 'a', to: 'b', if: 'guard', before: 'before', action: 'action', after: 'after' }],
    },
  },
  context: { seen: [] },
};
const noting = Object.fromEntries(ORDER.map((name) => [name, ({ seen }) => ({ seen: [...seen, name] })]));

inEveryMode('the order of hooks', (start) => {
  it('is the stated one, and each sees the changes of the last', async () => {
    const rig = await start({ ...everyHook, code: noting });
    await rig.send('go');
    expect(rig.calls).to.deep.equal(ORDER);
    expect(rig.runtime.context.seen).to.deep.equal(ORDER.filter((name) => name !== 'guard'));
  });

  for (const [index, name] of ORDER.entries()) {
    it(`ends at a throw in ${name}, which undoes the whole event`, async () => {
      const rig = await start({ ...everyHook, code: { ...noting, [name]: boom } });
      const error = errorOf(await rig.send('go'), 'action_failed');
      expect([error.component, error.cause.message]).to.deep.equal([name, 'boom']);
      expect(rig.calls).to.deep.equal(ORDER.slice(0, index + 1));
      expect(rig.runtime.toJSON()).to.deep.include({ currentState: 'a', context: { seen: [] }, history: [] });
    });
  }

  for (const [what, move, expected] of [
    ['no target', {}, ['action']],
    ['its own source', { to: 'a' }, ['action']],
    ['its own source and reenter', { to: 'a', reenter: true }, ['exit', 'action', 'entry']],
  ]) {
    it(`is ${expected.join(', ')} for a transition with ${what}`, async () => {
      const events = { go: { from: 'a', action: 'action', ...move } };
      const rig = await start({
        states: { a: { entry: 'entry', exit: 'exit' } },
        events,
        code: idle('entry', 'exit', 'action'),
      });
      await rig.send('go');
      expect(rig.calls.slice(1)).to.deep.equal(expected);
    });
  }
});

inEveryMode('what a hook returns', (start) => {
  class Cart {
    constructor(public total) {}
  }
  const run = async (hook, context = { n: 1, deep: { x: 1 } }) =>
    (await start({ events: { go: { to: 'b', action: 'hook' } }, code: { hook }, context })).send('go');

  it('is merged shallowly when it is a plain object', async () => {
    expect((await run(() => ({ deep: { y: 2 } }))).runtime.context).to.deep.equal({ n: 1, deep: { y: 2 } });
  });

  it('is ignored when it is anything else', async () => {
    for (const value of [undefined, null, false, 7, 'text', [1], new Map([['n', 2]]), new Cart(1), new Error('x')]) {
      const { status, runtime } = await run(() => value);
      expect([status, runtime.context]).to.deep.equal(['ok', { n: 1, deep: { x: 1 } }]);
    }
  });

  it("is merged when it is of the context's class, which the context keeps", async () => {
    for (const patch of [new Cart(2), { total: 2 }]) {
      expect((await run(() => patch, new Cart(1))).runtime.context)
        .to.be.instanceOf(Cart)
        .and.include({ total: 2 });
    }
  });

  it("is still known for the context's class when the context has a field called constructor", async () => {
    const { runtime } = await run(() => new Cart(2), Object.assign(new Cart(1), { constructor: 'Acme Ltd' }));
    expect(runtime.context.total).to.equal(2);
  });

  it('changes no prototype through a __proto__ key', async () => {
    const { runtime } = await run(() => JSON.parse('{"__proto__":{"admin":true}}'));
    expect(Object.getPrototypeOf(runtime.context)).to.equal(Object.prototype);
    expect(runtime.context.admin).to.equal(undefined);
  });

  it('fails the event with its reason when it is fail()', async () => {
    const error = errorOf(await run(() => fail({ message: 'declined', retry: true })), 'action_failed');
    expect(error.reason).to.deep.equal({ message: 'declined', retry: true });
    expect(error.message).to.equal("The action hook 'hook' failed: declined");
  });
});

inEveryMode('the step', (start) => {
  it('describes the event and the execution', async () => {
    const code = { look: (_, step) => ({ ...step.toJSON(), aborted: step.signal.aborted }) };
    const rig = await start({
      events: { go: { to: 'b', action: 'look' } },
      code,
      start: { executionId: 'e', meta: { m: 1 } },
    });
    expect((await rig.send('go', 5)).runtime.context).to.deep.equal({
      event: 'go',
      payload: 5,
      from: 'a',
      to: 'b',
      opts: {},
      tenantId: 'acme',
      executionId: 'e',
      meta: { m: 1 },
      waiting: undefined,
      aborted: false,
    });
  });

  it('refuses work once its event has ended', async () => {
    let kept;
    const rig = await start({ events: { go: { action: 'keep' } }, code: { keep: (_, step) => void (kept = step) } });
    await rig.send('go');
    expect(() => kept.raise('go')).to.throw(/after its event had ended/);
    expect(() => kept.afterCommit(boom)).to.throw(/after its event had ended/);
    expect(() => kept.inTransaction(boom)).to.throw(/after its event had ended/);
  });
});
