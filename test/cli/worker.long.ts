import { expect } from 'chai';
import { writeFileSync } from 'node:fs';
import { PASSWORD } from '../support/postgres-server';
import { until } from '../support/wait';
import { StoreProject, STORES } from './store-project';

for (const kind of STORES) {
  describe(`stemflow worker, on ${kind}`, () => {
    let project: StoreProject;

    beforeEach(async () => (project = await StoreProject.open(kind)));
    afterEach(() => project.close());

    async function busyWorker(signal: NodeJS.Signals) {
      const job = await project.started('a');
      await job.enqueue('work', { hold: true });
      await job.enqueue('close');
      const worker = await project.worker('--concurrency 1');
      await until(() => worker.output.includes('holding'));
      worker.child.kill(signal);
      await until(() => worker.output.includes(`Stopping on ${signal}`));
      return { job, worker };
    }

    for (const signal of ['SIGTERM', 'SIGINT'] as const) {
      it(`lets a running event finish on ${signal}, takes no other, tears down and exits with 0`, async () => {
        const { job, worker } = await busyWorker(signal);
        writeFileSync(project.path('release'), '');
        expect(await worker.ended()).to.equal(0);
        expect(worker.output).to.include('released\ntorn down\n').and.not.include(PASSWORD);
        expect(await job.summary()).to.include({ queued: 1, done: false });
      });
    }

    it('goes on removing finished executions with --retention, which needs a unit', async () => {
      expect(project.run('worker job.ts -s setup.ts --retention 30').stderr).to.include('with its unit');
      await project.worker('--retention 1ms');
      const [open, closed] = [await project.started('a'), await project.started('b')];
      await closed.send('close');
      await until(async () => (await closed.summary()) === undefined);
      expect(await open.summary()).to.include({ done: false });
    });

    it('ends at a second signal, and leaves the running event in the queue', async () => {
      const { job, worker } = await busyWorker('SIGTERM');
      worker.child.kill('SIGTERM');
      expect(await worker.ended()).to.equal(143);
      expect(await job.summary()).to.include({ queued: 2 });
    });

    it('reports and parks an event that throws, and handles it after a retry', async () => {
      const worker = await project.worker('--attempts 1');
      const job = await project.started('a');
      await job.enqueue('work', { error: 'out of\u001border' });
      await job.enqueue('close');
      await until(async () => (await job.summary()).trouble?.retryAt === null && worker.output.includes('failed'));
      expect(worker.output).to.match(/'work' on 'a' of 'job' for the tenant 'acme' failed: .*out of\\u001border/);

      writeFileSync(project.path('mended'), '');
      expect(project.run('executions retry job a').status).to.equal(0);
      await until(async () => (await job.summary()).done);
    });

    it('makes a store only with --create', async () => {
      const env = { STEMFLOW_STORE: await project.newLocation(kind) };
      const refusal = project.run('worker job.ts -s setup.ts', env);
      expect(refusal.status).to.equal(2);
      expect(refusal.stderr).to.include('add --create');
      expect(project.run('executions list job', env).status).to.equal(2);
      await project.worker('--create', env);
      expect(project.run('executions list job', env).status).to.equal(0);
    });

    it('refuses to start with a service missing, or with a bad count', () => {
      writeFileSync(project.path('flow.yaml'), 'id: flow\nprofile: flow\nroute: [stage, missing]');
      for (const [args, message] of [
        ['job.ts', 'name it with --setup'],
        ['flow.yaml', 'name it with --setup'],
        ['job.ts --invocations 0', 'a whole number above 0'],
        ['job.ts --concurrency 0', 'a whole number above 0'],
      ]) {
        const { status, stdout, stderr } = project.run(`worker ${args}`);
        expect({ status, stdout }, args).to.eql({ status: 2, stdout: '' });
        expect(stderr).to.include(message);
      }
    });
  });
}
