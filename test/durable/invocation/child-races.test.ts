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
});
