import 'reflect-metadata';
import { expect } from 'chai';
import { writeFileSync } from 'node:fs';
import { container as root } from 'tsyringe';
import { trip } from '../support/trip';
import { PATIENCE, until } from '../support/wait';
import { cellsOf, StoreProject, STORES } from './store-project';

const TRIP = trip({ invoke: { onError: undefined } });
const PATIENT = trip({ id: 'patient', hotel: { retry: { attempts: 3, backoff: '1h' } } });
const BOOK = { id: 'book', profile: 'flow', route: TRIP.states.booking.invoke.route };
const UNLINKED = { id: 'unlinked', profile: 'flow', route: ['stage', 'missing'] };

/** In a worker, `hotel` throws for a plan that is `full`. For one that is `slow`, it waits for a file `release`. */
const FILES = {
  'job.ts': Object.entries({ TRIP, PATIENT, BOOK, UNLINKED })
    .map(([name, spec]) => `export const ${name} = ${JSON.stringify(spec)};`)
    .join('\n'),
  'setup.ts': `import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
export default (container) => {
  for (const name of ['flight', 'keep', 'undo']) container.registerInstance(name, () => console.log(name));
  container.registerInstance('hotel', async (plan, { progress, signal }) => {
    if (plan.full) throw new Error('no room');
    progress({ asked: 3 });
    const deadline = Date.now() + ${PATIENCE};
    while (plan.slow && !existsSync('release') && Date.now() < deadline) await sleep(10, undefined, { signal });
  });
};`,
};

for (const kind of STORES) {
  describe(`stemflow executions and worker, with invocations, on ${kind}`, () => {
    let project: StoreProject;
    let isFull: boolean;
    let undone: number;
    const table = (args: string) => cellsOf(project.run(`executions ${args}`).stdout).map((row) => row.join('|'));
    const worker = (args = '') => project.worker(args, {}, 'book, patient, trip');
    const start = async (spec, executionId, options = {}) => {
      const execution = project.runner.execution(spec, { executionId });
      await execution.start(options);
      return execution;
    };

    beforeEach(async () => {
      [isFull, undone] = [true, 0];
      const container = root.createChildContainer();
      for (const name of ['flight', 'keep']) container.registerInstance(name, () => undefined);
      container.registerInstance('undo', () => void undone++);
      container.registerInstance('hotel', () => (isFull ? Promise.reject(new Error('no room')) : undefined));
      project = await StoreProject.open(kind, { files: FILES, workflows: [TRIP, PATIENT, BOOK], container });
    });
    afterEach(() => project.close());

    it('shows the stage, the try and the error of one that pauses', async () => {
      await start(PATIENT, 'a');
      await project.runner.handleDue();
      const [headings, row] = table('list patient');
      expect(headings).to.equal('ID|STATUS|STATES|QUEUED|UPDATED|INVOCATIONS|TROUBLE');
      expect(row).to.match(/^a\|retrying\|booking\|0\|TIME\|waiting at hotel\|hotel, try 1: .*no room/);
      expect(table('show patient a').join('\n')).to.match(
        /invocation\|waiting in booking\nstage\|hotel, try 1\nerror\|.*no room.*\nnext try\|TIME$/,
      );
      expect(table('log patient a').at(-1)).to.match(
        /\|invocation\|invoke:booking\|error\|.*\|hotel, try 1: .*no room/,
      );
    });

    it('lists those that are parked, goes on with one, and gives up and compensates another', async () => {
      const [a, b] = [await start(TRIP, 'a'), await start(TRIP, 'b')];
      await project.runner.handleDue();
      await start(TRIP, 'c');
      const [, ...rows] = table('list trip --parked');
      expect(rows).to.have.length(2);
      expect(rows[0]).to.match(/^a\|parked\|.*\|parked at hotel\|invoke:booking at hotel: .*no room/);
      expect(table('show trip a')).to.include('stuck at|invoke:booking at hotel');

      isFull = false;
      for (const args of ['retry trip a', 'discard trip b'])
        expect(project.run(`executions ${args}`).status).to.equal(0);
      await project.runner.handleDue();
      expect([(await a.summary()).states, (await b.summary()).states, undone]).to.eql([['booked'], ['booking'], 2]);
    });

    it('tells a flow that failed from one that was cancelled or is done', async () => {
      await start(BOOK, 'a', { input: {} });
      await project.runner.handleDue();
      isFull = false;
      await (await start(BOOK, 'b', { input: {} })).cancel();
      await start(BOOK, 'c', { input: {} });
      await project.runner.handleDue();
      const { items } = JSON.parse(project.run('executions list book --json').stdout);
      expect(items.map(({ status }) => status)).to.eql(['failed', 'cancelled', 'done']);
      expect(items[0].failure).to.include({ code: 'action_failed', component: 'hotel' });
      expect(table('show book a').join('\n')).to.match(/status\|failed\nfailure\|hotel: .*no room/);
    });

    it("shows a running stage's progress, and cancels it once, so that the worker compensates", async () => {
      const execution = await start(TRIP, 'a', { context: { slow: true } });
      const running = await worker();
      await until(async () => (await execution.summary()).invocations[0].progress !== undefined);
      expect(table('show trip a').slice(-3)).to.eql([
        'invocation|running in booking',
        'stage|hotel, try 1',
        'progress|{"asked":3}',
      ]);

      expect(project.run('executions cancel trip a --reason mistake').stdout).to.match(/^Cancelled 'a'.*compensate/);
      await until(async () => (await execution.summary()).invocations === undefined);
      await until(() => running.output.includes('undo\nundo\n'));
      expect(table('show trip a')).to.include.members(['status|cancelled', 'reason|mistake']);
      const { status, stderr } = project.run('executions cancel trip a');
      expect([status, stderr]).to.eql([1, "stemflow: the execution 'a' of 'trip' has ended already.\n"]);
    });

    it('runs flows too, no more at once than --invocations, and reports each try that fails', async () => {
      const flows = [
        await start(BOOK, 'a', { input: { slow: true } }),
        await start(BOOK, 'b', { input: { slow: true } }),
      ];
      const invocations = async () => (await project.runner.list(BOOK as any)).items.map((each) => each.invocations[0]);
      const running = await worker('--invocations 1');
      await until(() => running.output.includes("not working on the flow 'unlinked'"));
      await until(async () => (await invocations()).some(({ progress }) => progress !== undefined));
      expect((await invocations()).map(({ status }) => status)).to.have.members(['running', 'waiting']);

      writeFileSync(project.path('release'), '');
      for (const flow of flows) expect(await flow.result({ timeout: PATIENCE })).to.eql({ slow: true });
      await start(PATIENT, 'c', { context: { full: true } });
      await until(() => /'invoke:booking' on 'c' .* failed at try 1 and goes on: .*no room/.test(running.output));
    });
  });
}
