import { expect } from 'chai';
import { DOUBLE, familyCode, mapping, PARCEL, parcels } from '../../support/family';
import { boom, idsOf, onEachStore, rejected, stateOf, upTo } from '../../support/store-rig';

onEachStore('children', (rig) => {
  async function family(kid, spec, context, own = {}, options = {}) {
    const { code, undone } = familyCode(kid, own);
    const opened = await rig.open({ spec, others: [kid], code, options });
    await opened.one.start({ context });
    await opened.runner.handleDue();
    const child = (executionId, tenantId = 'acme') => opened.runner.execution(kid, { executionId, tenantId });
    const kept = async () => (await opened.one.get()).context.kept;
    return { ...opened, undone, child, kept, settle: () => opened.runner.handleDue() };
  }
  const named = (options = {}, invoke = {}) =>
    mapping({ id: 'nameOf', count: 2, compensate: 'undo', ...options }, invoke);

  it('are flows whose results come back in order', async () => {
    const { kept, runner } = await family(DOUBLE, mapping({ count: 3 }), { items: upTo(10) });
    expect(await kept()).to.deep.equal(upTo(10).map((n) => 2 * n));
    expect((await runner.list(DOUBLE)).items).to.have.length(10);
  });

  it('are machines, `count` at a time, whose parent holds no worker and gets their last contexts', async () => {
    const { one, runner, child, kept, settle } = await family(PARCEL, named(), parcels('a', 'b', 'c'));
    expect(idsOf(await runner.list(PARCEL))).to.deep.equal(['a', 'b']);
    const [{ status, stages }] = (await one.summary()).invocations;
    expect([status, stages.map(({ child }) => child?.executionId)]).to.deep.equal(['waiting', ['a', 'b']]);
    expect(await settle()).to.equal(0);
    expect(await child('a', 'other').get()).to.equal(undefined);

    for (const name of ['b', 'c', 'a']) {
      await child(name).send('deliver');
      // The parent has the end of a child that is removed at once.
      await child(name).remove();
      await settle();
    }
    expect(await kept()).to.deep.equal(['a', 'b', 'c'].map((name) => ({ name, event: 'deliver', parent: 'mapping' })));
    expect(await rig.database.rows(`SELECT * FROM ${rig.database.table('packets')}`)).to.deep.equal([]);
  });

  it('are cancelled with their invocation, and then compensated', async () => {
    const { one, child, undone, settle } = await family(PARCEL, named(), parcels('a', 'b', 'c', 'd'));
    await child('a').send('deliver');
    await settle();
    await one.send('leave');
    await settle();
    for (const name of ['b', 'c']) await rejected(child(name).result(), 'cancelled');
    expect(await child('d').get()).to.equal(undefined);
    expect(undone.map(([{ name }, result]) => [name, result?.event])).to.deep.equal([
      ['c', undefined],
      ['b', undefined],
      ['a', 'deliver'],
    ]);
    expect(await one.remove()).to.equal(true);
  });

  it('get their `cancelWith` once, and are awaited before the compensation', async () => {
    let isStuck = true;
    const sign = (_, { event, executionId }) => (executionId === 'b' && isStuck ? boom() : { event });
    const { one, child, undone, settle } = await family(PARCEL, named({ cancelWith: 'recall' }), parcels('a', 'b'), {
      sign,
    });
    await one.cancel();
    await settle();
    expect([await stateOf(child('a')), await stateOf(child('b')), undone, await one.remove()]).to.deep.equal([
      'recalled',
      'moving',
      [],
      false,
    ]);
    expect((await child('b').summary()).queued).to.equal(1);
    isStuck = false;
    await rig.clock.advance('1s');
    await settle();
    expect(undone.map(([, { event }]) => event)).to.deep.equal(['recall', 'recall']);
    expect(await one.remove()).to.equal(true);
  });

  it('fail the packet when one is cancelled, and the others are cancelled in turn', async () => {
    const { child, kept, settle } = await family(PARCEL, named(), parcels('a', 'b'));
    await child('b').cancel('lost at sea');
    await settle();
    expect(await kept()).to.include({ code: 'action_failed', component: 'kid' });
    expect((await kept()).message).to.contain('cancelled: lost at sea');
    await rejected(child('a').result(), 'cancelled');
  });

  it("pass on a flow's fail(), which needs no compensation and cannot be retried", async () => {
    const { kept, undone, runner, child } = await family(DOUBLE, mapping({ compensate: 'undo' }), { items: [1, 'no'] });
    expect([(await kept()).reason, undone]).to.deep.equal(['no numbers', [[1, 2]]]);
    for (const id of idsOf(await runner.list(DOUBLE))) await rejected(child(id).retry(), 'not_allowed');
  });

  it('fail the packet on an id that is taken, and leave its owner alone', async () => {
    const { code, undone } = familyCode(PARCEL);
    const { runner, one } = await rig.open({ spec: named(), others: [PARCEL], code });
    const owner = runner.execution(PARCEL, { executionId: 'b' });
    await owner.start();
    await one.start({ context: parcels('a', 'b') });
    await runner.handleDue();
    expect((await one.get()).context.kept.message).to.contain("'b' is taken");
    expect([(await owner.get()).done, undone.map(([{ name }]) => name)]).to.deep.equal([false, ['a']]);
  });

  for (const [what, setOut, text] of [
    ['an entry hook that throws', boom, 'boom'],
    [
      'a write that fails',
      (_, { inTransaction }) => void inTransaction((tx) => tx.query('SELECT * FROM nowhere')),
      'nowhere',
    ],
  ] as const) {
    it(`fail the packet on ${what}, with nothing stored or compensated`, async () => {
      const { kept, undone, child } = await family(PARCEL, named(), parcels('a'), { setOut });
      expect((await kept()).message).to.contain(text);
      expect([await child('a').get(), undone]).to.deep.equal([undefined, []]);
    });
  }

  it('go on while their parent is parked, and retry starts the failed one anew', async () => {
    let failures = 1;
    const twice = (n) => (n === 2 && failures-- > 0 ? boom() : 2 * n);
    const { one, kept, settle } = await family(
      DOUBLE,
      mapping({ count: 3 }, { onError: undefined }),
      { items: [1, 2, 3] },
      { twice },
    );
    expect((await one.summary()).trouble.component).to.equal('kid');
    await one.retry();
    await settle();
    expect(await kept()).to.deep.equal([2, 4, 6]);
  });

  it('may end as they start', async () => {
    const instant = { id: 'instant', profile: 'fsm', initialState: 'over', states: { over: { type: 'final' } } };
    const { kept } = await family(instant, mapping({ count: 2 }), parcels('a', 'b', 'c'));
    expect(await kept()).to.deep.equal(parcels('a', 'b', 'c').items);
  });

  it('may be of their own workflow, down to nestingLimit, and are cancelled down the tree', async () => {
    const tree = mapping({ id: 'nameOf' });
    const chain = (depth) => ({ name: `n${depth}`, items: depth === 0 ? [] : [chain(depth - 1)] });
    const open = async (nestingLimit) =>
      rig.open({ spec: tree, code: familyCode(tree).code, options: { nestingLimit } });
    const shallow = await open(6);
    await shallow.one.start({ context: chain(7) });
    await shallow.runner.handleDue();
    expect((await shallow.named('n1').get()).context.kept.message).to.contain('deeper than 6 levels');

    const waiting = { ...tree, id: 'waiting', states: { ...tree.states, done: {} } };
    const { runner, one, named } = await rig.open({ spec: waiting, code: familyCode(waiting).code });
    await one.start({ context: chain(3) });
    await runner.handleDue();
    await one.cancel();
    await runner.handleDue();
    for (const name of ['n2', 'n1', 'n0']) await rejected(named(name).result(), 'cancelled');
  });

  it('are heard of by a parent that stays in hand when it holds much, with each packet gathered once', async () => {
    let gathered = 0;
    const gather = (packet, list) => (gathered++, [[], [...list, packet]]);
    const twice = (n) => String(n).padEnd(3000);
    const { kept } = await family(DOUBLE, mapping({ count: 3 }), { items: upTo(24) }, { gather, twice });
    expect([await kept(), gathered]).to.deep.equal([upTo(24).map(twice), 24]);
  });

  it('run on any worker', async () => {
    const spec = mapping({ count: 8 });
    const open = () => rig.open({ spec, others: [DOUBLE], code: familyCode(DOUBLE).code });
    const [a, b] = [await open(), await open()];
    await Promise.all([a.runner.work({ invocations: 1 }), b.runner.work({ invocations: 2 })]);
    await a.one.start({ context: { items: upTo(12) } });
    expect((await b.one.result()).kept).to.deep.equal(upTo(12).map((n) => 2 * n));
  });

  it('must be among the workflows of the runner, and have their `cancelWith`', async () => {
    const { code } = familyCode(PARCEL);
    expect((await rejected(rig.open({ spec: named(), code }), 'unknown_workflow')).message).to.contain('parcel');
    const misspelt = rig.open({ spec: named({ cancelWith: 'recal' }), others: [PARCEL], code });
    expect((await rejected(misspelt, 'invalid_definition')).message).to.contain("Did you mean 'recall'");
  });
});
