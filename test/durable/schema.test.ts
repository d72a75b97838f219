import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { idsOf, linesOf, notebook, alwaysOnEachStore, rejected, seenBy, stateOf, upTo } from '../support/store-rig';

// The fixtures were saved from this workflow, which must go on fitting them. They are never made again.
const spec = notebook({ states: { b: { timer: { delay: '30m', to: 'c' } } } });

alwaysOnEachStore('the schema', (rig) => {
  it('is made once when several runners open together', async () => {
    const all = await Promise.all(upTo(4).map(() => rig.open()));
    await all[0].one.start({ context: {} });
    expect(await stateOf(all[3].one)).to.equal('a');
  });

  it('is refused when it is newer than this release', async () => {
    await (await rig.open()).runner.close();
    const { kind, table, exec } = rig.database;
    await exec(`UPDATE ${table(kind === 'sqlite' ? 'schema' : 'schema_version')} SET version = 99`);
    expect((await rejected(rig.open(), 'store_failed')).message).to.match(/newer schema 99.*Upgrade/);
  });

  it('of format 1 opens, and its executions carry on', async () => {
    const { kind, schema, exec } = rig.database;
    const sql = readFileSync(join(__dirname, `../fixtures/databases/format-1/${kind}.sql`), 'utf8');
    await exec(sql.replaceAll('"stemflow"', `"${schema}"`));
    const keys = [];
    const { runner, named } = await rig.open({ spec, hook: (_, { key }) => void keys.push(key) });
    const [timed, queued, parked] = ['timed', 'queued', 'parked'].map((id) => named(id));

    const { history, trace } = await timed.get();
    expect(history.at(-1)).to.deep.equal({ event: 'go', from: 'a', to: 'b', at: 1_000_000 });
    expect(trace.map(({ status }) => status)).to.deep.equal(['ok', 'ok', 'error']);
    expect((await timed.send('note', { at: new Date(0) }, { idempotencyKey: 'sent' })).repeated).to.equal(true);
    expect(idsOf(await runner.list(spec, { parked: true }))).to.deep.equal(['parked']);

    await rig.clock.advance('30m');
    expect(await runner.handleDue()).to.equal(2);
    expect(await linesOf(timed)).to.deep.equal(['send note ok', 'send go ok', 'send go error', 'timer timer:b ok']);
    expect(await seenBy(queued)).to.deep.equal([new Map([['😀', 1n]])]);

    await parked.retry();
    await runner.handleDue();
    expect([await seenBy(parked), keys.at(-1)]).to.deep.equal([['bad'], 'bb4e91e6612c18f6a074b2035e8918d0']);
    expect((await named('new').start({ context: {} })).status).to.equal('ok');
  });
});
