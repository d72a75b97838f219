import { expect } from 'chai';
import { familyCode, mapping, PARCEL, parcels } from '../../support/family';
import { boom, idsOf, onEachStore, stateOf, upTo } from '../../support/store-rig';

onEachStore('a parent that is interfered with', (rig) => {
  async function worker(spec, own = {}) {
    const { code, undone } = familyCode(PARCEL, own);
    const store = rig.database.store() as any;
    const opened = await rig.open({ spec, others: [PARCEL], code, store });
    const child = (executionId) => opened.runner.execution(PARCEL, { executionId, tenantId: 'acme' });
    return { ...opened, store, undone, child, settle: () => opened.runner.handleDue() };
  }
  async function parentOf(names, spec, own = {}) {
    const opened = await worker(spec, own);
    await opened.one.start({ context: parcels(...names) });
    await opened.settle();
    return opened;
  }
  const NAMED = { id: 'nameOf', count: 2 };
  const around = (...components) =>
    mapping(
      {},
      { route: [['composer', 'spread', {}], ...components, ['composer', 'gather', { memo: [], flush: 'list' }]] },
    );
  const RETRY = { attempts: 2, backoff: '1s' };

  it('still compensates a failed child after a retry has found its id taken', async () => {
    const spec = mapping({ ...NAMED, compensate: 'undo' }, { onError: undefined });
    const { one, child, undone, settle } = await parentOf('a', spec);
    await child('a').cancel();
    await settle();
    await one.retry();
    await settle();
    expect((await one.summary()).trouble.error.message).to.contain("'a' is taken");
    await one.send('leave');
    await settle();
    expect(undone).to.eql([[{ name: 'a' }, undefined]]);
  });

  it('cancels its children after a deploy has removed the state that it was cancelled in', async () => {
    const older = await parentOf('ab', mapping(NAMED));
    await older.one.send('leave');
    const { working, ...states } = mapping(NAMED).states;
    const { one, child, settle } = await worker({
      ...mapping(),
      initialState: 'new',
      states: { new: working, ...states },
    });
    await settle();
    expect([(await child('a').get()).done, (await child('b').get()).done, await one.remove()]).to.eql([
      true,
      true,
      true,
    ]);
  });

  for (const cancelWith of [undefined, 'recall']) {
    it(`${cancelWith ? 'sends no cancelWith to' : 'does not cancel'} a stranger that took the id of a child which ended meanwhile`, async () => {
      const { one, store, child, settle } = await parentOf(
        'ab',
        mapping({ ...NAMED, ...(cancelWith && { cancelWith }) }),
      );
      await one.send('leave');
      // No hook runs between the stopping of one child and the next.
      let isFirst = true;
      for (const method of ['load', 'enqueue']) {
        const own = store[method].bind(store);
        store[method] = async (key, ...rest) => {
          if (key.executionId === 'a' && isFirst) {
            isFirst = false;
            await child('b').send('deliver');
            await child('b').remove();
            await child('b').start();
          }
          return own(key, ...rest);
        };
      }
      await settle();
      const done = [(await child('a').get()).done, (await child('b').get()).done];
      expect([done, await stateOf(child('b')), await one.remove()]).to.eql([[true, false], 'moving', true]);
    });
  }

  it('keeps to `count` when it resumes with earlier packets waiting behind later ones', async () => {
    const pack = async ({ name }, { attempt }) => (name < 'c' && attempt === 1 ? boom() : undefined);
    const spec = around(['stage', 'pack', { count: 4, retry: RETRY }], ['child', 'kid', NAMED]);
    const { runner, child, settle } = await parentOf('abcd', spec, { pack });
    await rig.clock.advance('1s');
    await settle();
    await child('c').send('deliver');
    await settle();
    expect(idsOf(await runner.list(PARCEL, { tenantId: 'acme' }))).to.eql(['a', 'c', 'd']);
  });

  it('hears at once of a child that fails while earlier packets queue further on', async () => {
    const spec = around(['child', 'kid', { ...NAMED, count: 5 }], ['stage', 'file', { retry: RETRY }]);
    const { one, child, settle } = await parentOf('abcde', spec, { file: boom });
    for (const name of 'abcd') await child(name).send('deliver');
    await settle();
    await child('e').cancel();
    await settle();
    expect(await stateOf(one)).to.equal('failed');
  });

  it('is not left in hand by a handleDue that the store fails', async () => {
    let hasStarted = false;
    const { one, store, settle } = await worker(mapping(NAMED), { setOut: () => void (hasStarted = true) });
    await one.start({ context: parcels(...upTo(150).map(String)) });
    const dueWork = store.dueWork.bind(store);
    store.dueWork = (kind) => (hasStarted ? boom() : dueWork(kind));
    expect(await settle().catch(({ message }) => message)).to.equal('boom');
    expect((await one.summary()).invocations[0].status).to.equal('waiting');
  });
});
