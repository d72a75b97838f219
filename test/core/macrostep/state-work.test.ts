import { expect } from 'chai';
import { Composer, Engine, Event, Goto, GotoPoint, Machine, Stage, State, Switch, Workflow } from 'stemflow';
import { errorOf, idle, inEveryMode } from '../../support/flat-rig';

inEveryMode("a state's route and action", (start) => {
  const go = { from: 'a', to: 'b' };

  it('run before the guards, and are undone when those refuse', async () => {
    const code = { set: (_, { payload }) => ({ n: payload }), isBig: ({ n }) => n > 5 };
    const rig = await start({ states: { a: { action: 'set' } }, events: { go: { ...go, if: 'isBig' } }, code });
    errorOf(await rig.send('go', 1), 'guard_rejected');
    expect(rig.runtime.context).to.deep.equal({});
    expect((await rig.send('go', 9)).runtime.currentState).to.equal('b');
  });

  it('run by default for each event with a transition from here', async () => {
    const events = { stay: {}, far: { from: 'b', to: 'c' }, go };
    const rig = await start({ states: { a: { action: 'work' } }, events, code: idle('work') });
    for (const event of ['stay', 'far', 'go', 'stay']) await rig.send(event);
    expect(rig.calls).to.deep.equal(['work', 'work']);
  });

  it('run only for their triggers, even one with no transition from here', async () => {
    const events = { far: { from: 'b', to: 'c' }, go };
    const rig = await start({ states: { a: { action: 'work', triggers: 'far' } }, events, code: idle('work') });
    expect((await rig.send('far')).status).to.equal('ok');
    await rig.send('go');
    expect([rig.runtime.currentState, rig.calls]).to.deep.equal(['b', ['work']]);
  });

  it("run between entry and after with the trigger 'enter'", async () => {
    const states = { b: { entry: 'entry', action: 'work', triggers: 'enter' } };
    const rig = await start({
      states,
      events: { go: { ...go, after: 'after' } },
      code: idle('entry', 'work', 'after'),
    });
    await rig.send('go');
    expect(rig.calls).to.deep.equal(['entry', 'work', 'after']);
  });

  it("show a stage its opts, and merge the route's packet into the context", async () => {
    const states = { a: { route: [['stage', 'tax', { opts: { rate: 2 } }]] } };
    const code = { tax: ({ n }, { opts, from }) => ({ tax: n * opts.rate, from }) };
    const rig = await start({ states, events: { go }, code, context: { n: 3 } });
    expect((await rig.send('go')).runtime.context).to.deep.equal({ n: 3, tax: 6, from: 'a' });
  });

  it('absorb the event until a composer lets a packet out, and keep no memo of a failed event', async () => {
    const states = { a: { route: [['composer', 'vote', { memo: [] }]], action: 'work' } };
    const vote = (_, votes, { payload }) => (votes.push(payload), [votes.length < 2 ? [] : [{ votes }], votes]);
    const code = { vote, isFair: (_, { payload }) => payload !== 'bad', ...idle('work') };
    const rig = await start({ states, events: { go: { ...go, if: 'isFair' } }, code });
    expect((await rig.send('go', 'x')).status).to.equal('ok');
    expect([rig.runtime.currentState, rig.calls]).to.deep.equal(['a', ['vote']]);
    errorOf(await rig.send('go', 'bad'), 'guard_rejected');
    expect((await rig.send('go', 'y')).runtime.context.votes).to.deep.equal(['x', 'y']);
  });

  for (const [what, primitive, result, message] of [
    ['several packets', ['composer', 'part', { memo: 0 }], [[{}, {}], 0], /nothing gathers them after 'part'/],
    ['a packet that is no object', ['stage', 'part'], 0, /must end in an object/],
  ]) {
    it(`fail on ${what}`, async () => {
      const rig = await start({ states: { a: { route: [primitive] } }, events: { go }, code: { part: () => result } });
      expect(errorOf(await rig.send('go'), 'action_failed').message).to.match(message);
    });
  }
});

describe('a route in a class', () => {
  @Machine({ id: 'quote', initial: 'draft' })
  class Quote extends Workflow {
    @State({ route: ['split', 'sum', 'size'] }) draft!: State;
    @Event() price!: Event;

    @Composer() split({ prices }) {
      return [prices, undefined];
    }
    @Composer({ memo: 0, flush: 'total' }) sum(price, sum) {
      return [[], sum + price];
    }
    total(total) {
      return [{ total }];
    }
    @Switch({ small: [], large: ['again', 'halve', 'isLarge'] }) size({ total }) {
      return total === 0 ? 'empty' : total > 10 ? 'large' : 'small';
    }
    @GotoPoint() again!: GotoPoint;
    @Stage() halve({ total }) {
      return { total: total / 2 };
    }
    @Goto({ to: 'again' }) isLarge({ total }) {
      return total > 10;
    }
  }
  const { sync } = new Engine({ freeze: true, tenantId: 'acme' });
  const price = (prices) => sync.handleEvent(sync.init(Quote, { context: { prices } }).runtime, 'price');

  it('fans out and in, switches and loops', () => {
    expect(
      [
        [1, 2],
        [60, 4],
      ].map((prices) => price(prices).runtime.context.total),
    ).to.deep.equal([3, 8]);
  });

  it('starts a composer that flushes afresh on each event', () => {
    expect(sync.handleEvent(price([1, 2]).runtime, 'price').runtime.context.total).to.equal(3);
  });

  it('fails on a key that the switch lacks', () => {
    expect(errorOf(price([0]), 'action_failed').message).to.include("'empty'");
  });
});
