import { expect } from 'chai';
import { testRunner } from 'stemflow/testing';
import { boom, idsOf, notebook, onEachStore, rejected, upTo } from '../support/store-rig';
import { trip, tripCode } from '../support/trip';
import { until } from '../support/wait';

const finish = (execution) => Promise.all([execution.start({ context: {} }), execution.send('end')]);

onEachStore('retention', (rig) => {
  it("removes what has been finished for that long, of all tenants and only of the runner's workflows", async () => {
    const { runner, spec, named } = await rig.started({ retention: '1d' });
    const other = await rig.open({ spec: notebook({ id: 'other' }) });
    await Promise.all([named('old'), named('old', 'globex'), other.one].map(finish));
    await rig.clock.advance(1);
    await finish(named('young'));
    await rig.clock.advance(86_400_000 - 1);
    expect([await runner.handleDue(), await other.runner.handleDue()]).to.eql([0, 0]);
    expect(idsOf(await runner.listAcrossTenants(spec))).to.eql(['x', 'young']);
    expect((await other.one.get()).done).to.equal(true);
  });

  it('spares an execution until its compensations have run', async () => {
    let isBroken = true;
    const { code } = tripCode({ hotel: boom, undo: () => void (isBroken && boom()) });
    const { runner, one } = await rig.started({ spec: trip(), code, retention: 0, retry: { attempts: 1 } });
    await runner.handleDue();
    await one.send('cancel');
    await runner.handleDue();
    expect(await one.summary()).to.include({ done: true });
    isBroken = false;
    await one.retry();
    await runner.handleDue();
    expect(await one.summary()).to.equal(undefined);
  });

  it('is shared by several workers, in parts, and leaves no rows behind', async () => {
    const { named } = await rig.open();
    await Promise.all(upTo(310).map((n) => finish(named(`${n}`, `tenant-${n % 7}`))));
    await rig.clock.advance('1h');
    const errors = [];
    const workers = await Promise.all(upTo(3).map(() => rig.open({ retention: '1h' })));
    await Promise.all(workers.map(({ runner }) => runner.work({ onError: (error) => errors.push(error) })));
    const { rows, table } = rig.database;
    await until(async () => (await rows(`SELECT 1 FROM ${table('executions')}`)).length === 0);
    expect([await rows(`SELECT 1 FROM ${table('log')}`), errors]).to.eql([[], []]);
  });

  it('must be a duration', () => rejected(rig.open({ retention: 'long' }), 'invalid_argument'));
});

describe('retention in a test runner', () => {
  it('follows its clock', async () => {
    const spec = { ...notebook(), transitions: { end: { to: 'over' } } };
    const runner = await testRunner({ workflows: [spec], retention: '30d' });
    const execution = runner.execution(spec);
    await finish(execution);
    await runner.advance('29d');
    expect((await execution.get()).done).to.equal(true);
    await runner.advance('1d');
    expect(await execution.get()).to.equal(undefined);
    await runner.close();
  });
});
