import { expect } from 'chai';
import { Runner } from 'stemflow';
import { gate } from '../../support/actor-rig';
import { engineWith } from '../../support/checkpoint-rig';
import { onPostgres, upTo } from '../../support/store-rig';
import { until, within } from '../../support/wait';

const [FIRST, SECOND] = ['first', 'second'].map((id) => ({ id, profile: 'flow', route: ['stage', 'work'] }));

onPostgres('the workers of invocations', (rig) => {
  const runners = [];
  let held;
  beforeEach(() => void (held = gate()));
  afterEach(() => (held.open(), Promise.all(runners.splice(0).map((runner) => runner.close()))));

  /** Its stage waits until `held` opens. `began` lists the executions that it ran for. */
  async function open() {
    const began = [];
    const work = (_, { executionId }) => (began.push(executionId), held.passed);
    const store = rig.database.store();
    const runner = await Runner.open({ engine: engineWith({ work }), store, workflows: [FIRST, SECOND] });
    runners.push(runner);
    async function start(spec, executionId) {
      const execution = runner.execution(spec, { tenantId: 'acme', executionId });
      await execution.start({ input: executionId });
      return execution;
    }
    return { runner, began, start, work: (invocations) => runner.work({ invocations, onError: expect.fail }) };
  }

  it('share out what one of them starts, each up to its limit, and run each once', async () => {
    const [starter, other] = [await open(), await open()];
    await Promise.all([starter.work(2), other.work(2)]);
    const ids = upTo(6).map(String);
    const executions = [];
    for (const id of ids) executions.push(await starter.start(FIRST, id));
    await until(() => starter.began.length + other.began.length >= 4);
    expect([starter.began.length, other.began.length]).to.eql([2, 2]);

    held.open();
    expect(await within(Promise.all(executions.map((each) => each.result())), 'the results')).to.eql(ids);
    expect([...starter.began, ...other.began]).to.have.members(ids);
  });

  it("give back another workflow's job that they have no slot for, so that an idle one takes it", async () => {
    const [full, idle] = [await open(), await open()];
    await full.work(1);
    await full.start(FIRST, 'long');
    await until(() => full.began.length === 1);
    await idle.start(SECOND, 'next');
    const jobIn = (state) => `SELECT FROM bullmq.job WHERE state = '${state}' AND data ->> 'executionId' = 'next'`;
    await until(async () => (await rig.database.rows(jobIn('active'))).length > 0);
    await until(async () => (await rig.database.rows(jobIn('waiting'))).length > 0);

    await idle.work(1);
    await until(() => idle.began.length > 0);
    expect([full.began, idle.began]).to.eql([['long'], ['next']]);

    held.open();
    await idle.runner.close();
    await within((await (await open()).start(SECOND, 'later')).result(), 'the full one to take jobs again');
    expect(full.began).to.eql(['long', 'later']);
  });
});
