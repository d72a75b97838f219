import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PARCEL } from '../support/family';
import { BATCH, PARENT, sampleCode, SHOP, TRIP, UNGUARDED, WORKFLOWS } from '../support/format-2-samples';
import { alwaysOnEachStore, rejected, stateOf } from '../support/store-rig';

/** The `step.key` that the first try at the paused hotel had. */
const HOTEL_KEYS = { sqlite: 'c8749acda0b7fed70dc24eae77e95b20', postgres: 'e353357e4deec0fa1bf51d2f24fb0424' };

alwaysOnEachStore('schema 2', (rig) => {
  it('opens, and its invocations, children and deferred events carry on', async () => {
    const { kind, schema, exec } = rig.database;
    const sql = readFileSync(join(__dirname, `../fixtures/databases/format-2/${kind}.sql`), 'utf8');
    await exec(sql.replaceAll('"stemflow"', `"${schema}"`));
    const doubled = [];
    const { code, calls, undone, steps } = sampleCode({ twice: (n) => (doubled.push(n), 2 * n) });
    const { runner } = await rig.open({ spec: TRIP, others: WORKFLOWS.slice(1), code });
    const the = (workflow, executionId) => runner.execution(workflow, { executionId });

    const paused = (await the(TRIP, 'paused').summary()).invocations[0];
    expect(paused.stages[0]).to.include({ component: 'hotel', attempt: 1, retryAt: 1_060_000 });
    await the(UNGUARDED, 'parked').retry();
    await the(PARCEL, 'a').send('deliver');
    await rig.clock.advance('1d');
    await runner.handleDue();

    const booked = { day: new Date(0), seat: '1A', room: 7 };
    expect((await the(TRIP, 'paused').get()).context.kept).to.deep.equal(booked);
    expect(await stateOf(the(UNGUARDED, 'parked'))).to.equal('booked');
    expect(calls).not.to.include('flight');
    expect(steps.hotel.find(({ executionId }) => executionId === 'paused')).to.include({
      attempt: 2,
      key: HOTEL_KEYS[kind],
    });
    await rejected(the(TRIP, 'cancelled').result(), 'cancelled');
    expect(undone.map(({ result }) => result)).to.deep.equal([undefined, { day: new Date(0), seat: '1A' }]);

    expect((await the(PARENT, 'parent').result()).kept.map(({ name }) => name)).to.deep.equal(['a', 'b']);
    expect([await the(BATCH, 'batch').result(), doubled]).to.deep.equal([
      [2, 4, 6, 8, 10, 12],
      [4, 5, 6],
    ]);
    expect((await the(SHOP, 'shop').get()).context.kept).to.deep.equal(new Map([['tea', 1n]]));
  });
});
