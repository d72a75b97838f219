import { expect } from 'chai';
import { chart, TWO_REGIONS } from '../support/chart-rig';
import { idsOf, logOf, notebook, onEachStore, rejected, upTo } from '../support/store-rig';

onEachStore('a list', (rig) => {
  it('comes in pages, in the order of the bytes of ids', async () => {
    const { runner, spec, named } = await rig.open();
    const ids = ['10', '9', 'B', 'a', 'é', '\uffff', '😀'];
    for (const id of ids.toReversed()) await named(id).start({ context: {} });
    for (const state of [undefined, 'a']) {
      const pages = [await runner.list(spec, { state, limit: 3 })];
      while (pages.at(-1).next && pages.length <= ids.length)
        pages.push(await runner.list(spec, { state, limit: 3, after: pages.at(-1).next }));
      expect(pages.map(idsOf)).to.deep.equal([ids.slice(0, 3), ids.slice(3, 6), ids.slice(6)]);
    }
    expect(await runner.list(spec, { limit: 7 })).to.have.keys('items');
  });

  it('finds executions by a leaf, an ancestor or a region', async () => {
    const events = { a: { from: 'a1', to: 'a2' }, b: { from: 'b1', to: 'b2' }, o: { from: 'p', to: 'out' } };
    const { runner, spec, named } = await rig.open({ spec: chart(TWO_REGIONS, events) });
    for (const [id, path] of ['a', '', 'o', 'ab', 'b', 'a'].entries()) {
      await named(`${id}`).start({ context: {} });
      for (const event of path) await named(`${id}`).send(event);
    }
    const found = async (state, page = {}) => idsOf(await runner.list(spec, { state, ...page })).join('');
    const all = await Promise.all(['p', 'a', 'a2', 'b2', 'out'].map((state) => found(state)));
    expect(all).to.deep.equal(['01345', '01345', '035', '34', '2']);
    expect(await found('p', { after: '0', limit: 3 })).to.equal('134');
  });

  it('leaves out other workflows, whose work its runner leaves alone too', async () => {
    await (await rig.started()).one.enqueue('go');
    const { runner, spec, one } = await rig.open({ spec: notebook({ id: 'other' }) });
    expect([idsOf(await runner.list(spec)), await one.get(), await runner.handleDue()]).to.eql([[], undefined, 0]);
  });

  it('refuses an unknown state and a bad page', async () => {
    const { runner, spec } = await rig.open();
    expect((await rejected(runner.list(spec, { state: 'overr' }), 'unknown_state')).message).to.include("'over'");
    for (const page of [{ limit: 0 }, { limit: 1.5 }, { limit: 10_001 }, { after: 3 }, { parked: false }]) {
      await rejected(runner.list(spec, page), 'invalid_argument');
    }
  });
});

onEachStore('removal', (rig) => {
  it('takes only an execution that is done and has nothing queued, with its log and keys', async () => {
    const { runner, one } = await rig.started();
    expect(await one.remove()).to.equal(false);
    await one.enqueue('note');
    await one.send('end', undefined, { idempotencyKey: 'k' });
    expect(await one.remove()).to.equal(false);
    await runner.handleDue();
    expect(await one.remove()).to.equal(true);
    for (const table of ['executions', 'log', 'claims', 'inbox']) {
      expect(await rig.database.rows(`SELECT 1 FROM ${rig.database.table(table)}`), table).to.deep.equal([]);
    }
    await one.start({ context: {} });
    expect(await logOf(one)).to.have.length(1);
  });

  it('takes all that finished before a time, however many', async () => {
    const { runner, spec, named } = await rig.started();
    const finish = (id) => Promise.all([named(id).start({ context: {} }), named(id).send('end')]);
    await Promise.all(upTo(501).map((n) => finish(`old-${n}`)));
    await rig.clock.advance(1);
    await finish('new');
    await rejected(runner.removeFinished(spec, { before: new Date(NaN) }), 'invalid_argument');
    expect(await runner.removeFinished(spec, { before: new Date(rig.clock.now()) })).to.equal(501);
    expect(idsOf(await runner.list(spec))).to.deep.equal(['new', 'x']);
  });
});
