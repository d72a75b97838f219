import { expect } from 'chai';
import { testRunner } from 'stemflow/testing';
import { container } from 'tsyringe';
import { Exporter, NightlyJob } from '../../examples/nightly-job/nightly-job';
import { runExample } from '../support/run-example';

describe('the nightly job example', function () {
  this.timeout(120_000);
  let runner;
  afterEach(() => runner?.close());

  /** `runs` has the time of each try in UTC. The first `failures` of them throw. */
  async function schedule(now: string, failures = 0) {
    const runs = [];
    const exportChanges = async () => {
      if (runs.push(new Date(runner.clock.now()).toISOString().slice(5, 16)) <= failures) throw new Error('disk full');
    };
    const fakes = container.createChildContainer().registerInstance(Exporter, { exportChanges });
    runner = await testRunner({ workflows: [NightlyJob], container: fakes, now: new Date(now) });
    const job = runner.execution(NightlyJob, { executionId: 'export' });
    await job.start({ context: {}, ifAbsent: true });
    return { job, runs };
  }

  it('runs once in the night when the clocks go back', async () => {
    const { runs } = await schedule('2030-10-26');
    await runner.advance('3d');
    expect(runs).to.eql(['10-26T00:30', '10-27T00:30', '10-28T01:30']);
  });

  it('runs once after an outage of days, and then at its usual time', async () => {
    const { job, runs } = await schedule('2030-01-01');
    await runner.crash();
    await runner.clock.advance('80h');
    expect(await job.start({ context: {}, ifAbsent: true })).to.include({ repeated: true });
    await runner.advance('1d');
    expect(runs).to.eql(['01-04T08:00', '01-05T01:30']);
  });

  it('notes a night that failed three times, and runs the next', async () => {
    const { job, runs } = await schedule('2030-01-01', 3);
    await runner.advance('1d');
    expect((await job.get()).context.lastFailure).to.include('disk full');
    await runner.advance('1d');
    expect(runs).to.eql(['01-01T01:30', '01-01T01:40', '01-01T02:00', '01-02T01:30']);
  });

  it('prints four nights, one of which has no 02:30', () => {
    const { stdout, stderr } = runExample('nightly-job');
    expect([stderr, stdout.match(/(?<=T)\d\d:\d\d/g)]).to.eql(['', ['01:30', '01:30', '01:00']]);
  });
});
