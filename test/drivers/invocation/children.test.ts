import { expect } from 'chai';
import { fail } from 'stemflow';
import { engineWith } from '../../support/checkpoint-rig';
import { DOUBLE, familyCode, mapping, PARCEL, parcels } from '../../support/family';
import { until } from '../../support/wait';

describe('children in memory', () => {
  async function parent(options, context) {
    const { code, undone } = familyCode(PARCEL);
    const actor = await engineWith(code).spawn(mapping({ id: 'nameOf', count: 2, compensate: 'undo', ...options }), {
      context,
    });
    await until(() => actor.children.length === 2 || actor.runtime.done);
    return { actor, undone };
  }

  it('are actors, listed while they run', async () => {
    const { actor } = await parent({}, parcels('a', 'b'));
    expect(actor.children.map(({ runtime }) => runtime.executionId)).to.deep.equal(['a', 'b']);
    for (const child of actor.children.toReversed()) await child.send('deliver');
    const { context } = await actor.waitFor('done');
    expect(context.kept).to.deep.equal(['a', 'b'].map((name) => ({ name, event: 'deliver', parent: 'mapping' })));
    expect(actor.children).to.deep.equal([]);
  });

  for (const cancelWith of [undefined, 'recall']) {
    it(`are ${cancelWith ? 'sent their cancelWith' : 'cancelled'} when the state is left, and then compensated`, async () => {
      const { actor, undone } = await parent(cancelWith ? { cancelWith } : {}, parcels('a', 'b'));
      await actor.send('leave');
      await until(() => undone.length === 2);
      expect(undone.map(([{ name }, result]) => [name, result?.event])).to.deep.equal([
        ['b', cancelWith],
        ['a', cancelWith],
      ]);
      expect(actor.children).to.deep.equal([]);
    });
  }

  it('stop with their parent, and fail its packet when they are stopped alone', async () => {
    const [first, second] = [await parent({}, parcels('a', 'b')), await parent({}, parcels('a', 'b'))];
    const { children } = first.actor;
    first.actor.stop();
    expect([children.map(({ stopped }) => stopped), first.undone]).to.deep.equal([[true, true], []]);
    second.actor.children[0].stop();
    expect((await second.actor.waitFor('failed')).context.kept.message).to.contain('stopped');
  });

  it('are not compensated for a fail() that comes after the route has stopped', async () => {
    const held = [];
    const hold = () => new Promise((resolve) => held.push(resolve));
    const twice = (n) => (n === 'no' ? hold().then(() => fail(n)) : 2 * n);
    const { code, undone } = familyCode(DOUBLE, { twice, hold });
    const route = [
      ['composer', 'spread', {}],
      ['child', 'kid', { count: 2, compensate: 'undo' }],
      ['stage', 'hold', { count: 2 }],
      ['composer', 'gather', { memo: [], flush: 'list' }],
    ];
    const actor = await engineWith(code).spawn(mapping({}, { route }), { context: { items: ['no', 1] } });
    await until(() => held.length === 2);
    const [refusing] = actor.children;
    await actor.send('leave');
    held[0]();
    await refusing.waitFor(({ done }) => done);
    held[1]();
    await until(() => undone.length > 0);
    await new Promise(setImmediate);
    expect(undone).to.deep.equal([[1, 2]]);
  });

  it('fail the packet on an id that another has', async () => {
    const { actor } = await parent({}, parcels('a', 'a'));
    expect((await actor.waitFor('failed')).context.kept.message).to.contain("'a' is taken");
  });

  it('may be flows, under runInvocations too', async () => {
    const engine = engineWith(familyCode(DOUBLE).code);
    const run = async (items) => {
      const { runtime } = await engine.init(mapping({ count: 2 }), { context: { items } });
      return (await engine.runInvocations(runtime)).runtime.context.kept;
    };
    expect(await run([1, 2, 3])).to.deep.equal([2, 4, 6]);
    expect(await run([1, 'no'])).to.include({ reason: 'no numbers', component: 'kid' });
  });

  it("are refused in a call, a stream and a state's own route", () => {
    const engine = engineWith(familyCode(DOUBLE).code);
    const route = [['child', 'kid']];
    const flow = engine.sync.flow({ id: 'f', profile: 'flow', route });
    expect(() => flow.call(1)).to.throw("The child 'kid' cannot run in flow.call");
    expect(() => [...flow.stream([1])]).to.throw('cannot run in a stream');
    expect(() => engine.link({ id: 'm', profile: 'fsm', initialState: 'a', states: { a: { route } } })).to.throw(
      `The child 'kid' cannot run in the 'route' of 'a'`,
    );
  });
});
