import { expect } from 'chai';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { onEachStore, onPostgres, stateOf } from '../../support/store-rig';
import { heldStage, trip, tripCode } from '../../support/trip';
import { WITH_TYPESCRIPT } from '../../support/typescript-process';
import { until, within } from '../../support/wait';

/** A lease lasts 6 s, and the lock on a job 5 s. */
const SEVERAL_LEASES = 19_000;

onEachStore('the lease of an invocation', (rig) => {
  it('is kept by a stage that outlasts it several times, though another worker is idle', async () => {
    const hotel = heldStage();
    const { code, calls } = tripCode({ hotel: hotel.stage });
    const { one } = await rig.started({ spec: trip(), code });
    for (let workers = 0; workers < 2; workers++)
      await (await rig.open({ spec: trip(), code })).runner.work({ onError: expect.fail });
    const { signal } = await hotel.began;
    await sleep(SEVERAL_LEASES);
    hotel.release();
    await until(async () => (await stateOf(one)) === 'booked');
    expect([calls, signal.aborted]).to.eql([['flight', 'hotel', 'keep'], false]);
  });

  it('is given up, and not parked, when other events keep getting ahead of onDone', async () => {
    const spec = trip();
    const other = await rig.open({ spec, code: tripCode().code });
    const keep = async () => void (isBusy && (await other.one.send('note', crypto.randomUUID())));
    const { runner, one } = await rig.started({ spec, code: tripCode({ keep }).code });
    let isBusy = true;
    const failure = await runner.handleDue().catch((thrown) => thrown);
    expect([failure.code, (await one.summary()).trouble]).to.eql(['conflict', undefined]);
    isBusy = false;
    await rig.clock.advance('1s').then(() => runner.handleDue());
    expect(await stateOf(one)).to.equal('booked');
  });
});

onPostgres('an invocation that began in the process that started it', (rig) => {
  it('is taken over when that process dies, though it has no job', async () => {
    const { url, schema, rows } = rig.database;
    const script = [...WITH_TYPESCRIPT, join(__dirname, 'dying-starter.ts'), JSON.stringify({ url, schema })];
    const [, signal] = await within(once(spawn(process.execPath, script, { stdio: 'inherit' }), 'exit'), 'its end');
    const jobs = `SELECT FROM bullmq.job, ${schema}.invocations WHERE data ->> 'invocation' = uuid`;
    expect([signal, await rows(jobs)]).to.eql(['SIGKILL', []]);

    const { code, calls, steps } = tripCode();
    const { runner, one } = await rig.open({ spec: trip(), code, options: { clock: undefined } });
    await runner.work({ onError: expect.fail });
    await until(async () => (await stateOf(one)) === 'booked');
    expect([calls, steps['hotel'][0].attempt]).to.eql([['hotel', 'keep'], 2]);
  });
});
