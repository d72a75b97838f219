import { expect } from 'chai';
import { writeFileSync } from 'node:fs';
import { createConsole } from 'stemflow/console';
import { linesOf } from './project';
import { cellsOf, Job, StoreProject, STORES } from './store-project';

for (const kind of STORES) {
  describe(`stemflow executions, on ${kind}`, () => {
    let project: StoreProject;
    const json = (args: string) => JSON.parse(project.run(`executions ${args} --json`).stdout);

    beforeEach(async () => (project = await StoreProject.open(kind)));
    afterEach(() => project.close());

    it('lists executions as a table, by state, by trouble and in pages', async () => {
      await project.started('a');
      await (await project.started('b')).send('close');
      await project.parked('c');
      const [headings, a, b, c] = cellsOf(project.run('executions list job').stdout);
      expect(headings).to.eql(['ID', 'STATUS', 'STATES', 'QUEUED', 'UPDATED', 'TROUBLE']);
      expect(a).to.eql(['a', 'active', 'open', '0', 'TIME']);
      expect(b).to.eql(['b', 'done', 'closed', '0', 'TIME']);
      expect(c.join('|')).to.match(/^c\|parked\|open\|2\|TIME\|work: .*out of order/);

      const idsOf = (args: string) => json(`list job ${args}`).items.map((each) => each.executionId);
      expect(idsOf('--state closed')).to.eql(['b']);
      expect(idsOf('--parked')).to.eql(['c']);
      expect(json('list job --limit 2').next).to.equal('b');
      expect(idsOf('--after b')).to.eql(['c']);
      expect(project.run('executions list job --limit 1').stderr).to.include('there are more');
    });

    it('lists and counts all tenants, but only when it is told to', async () => {
      await project.parked('a');
      const other = project.runner.execution(Job, { tenantId: 'globex', executionId: 'a' });
      await Promise.all([other.start({ context: {} }), other.send('close')]);
      const { stdout, stderr } = project.run('executions list job --all-tenants --limit 1');
      expect(cellsOf(stdout).map((row) => row.slice(0, 3).join())).to.eql(['TENANT,ID,STATUS', 'acme,a,parked']);
      const [second] = json(`list job --all-tenants ${/--after=[\w-]+/.exec(stderr)[0]}`).items;
      expect(second).to.include({ tenantId: 'globex', executionId: 'a', status: 'done' });

      expect(json('count job')).to.eql({ running: 0, parked: 1, finished: 0, states: { open: 1 } });
      const counts = cellsOf(project.run('executions count job --all-tenants').stdout).map((row) => row.join(' '));
      expect(counts).to.eql(['running 0', 'parked 1', 'finished 1', '', 'STATE COUNT', 'closed 1', 'open 1']);
      expect(project.run('executions count job', { STEMFLOW_TENANT: undefined })).to.include({ status: 2, stdout: '' });
      expect(project.run('executions list job -t acme --all-tenants')).to.include({ status: 2, stdout: '' });
    });

    it('says in the log who acted in the console, and leaves durations out', async () => {
      await project.started('a');
      const authorize = () => ({ user: 'ann', tenants: 'all' as const, canAct: true });
      const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"event":"close"}' };
      const request = new Request('http://localhost/api/send?workflow=job&tenant=acme&id=a', init);
      await createConsole({ runner: project.runner, authorize })(request);
      expect(cellsOf(project.run('executions log job a').stdout).at(-1).at(-1)).to.equal('by ann');
      const { stdout } = project.run('executions log job a --json');
      expect(stdout).to.include('"by":"ann"').and.not.include('duration');
    });

    it("shows and moves nothing of another tenant's", async () => {
      await project.parked('a');
      expect(project.run('executions list job -t other')).to.eql({
        status: 0,
        stdout: '',
        stderr: "stemflow: found no executions of 'job' for the tenant 'other'.\n",
      });
      for (const command of ['show', 'log', 'retry', 'discard', 'cancel']) {
        const { status, stdout, stderr } = project.run(`executions ${command} job a -t other`);
        expect({ status, stdout }, command).to.eql({ status: 1, stdout: '' });
        expect(stderr).to.include("The tenant 'other' has no execution 'a' of 'job'");
      }
    });

    it('shows the timers, and the context only on request', async () => {
      await project.started('a', { pin: 'secret' });
      const { stdout } = project.run('executions show job a');
      expect(cellsOf(stdout)).to.deep.include(['timer', 'TIME in open']);
      expect(stdout + JSON.stringify(json('show job a'))).not.to.include('secret');
      expect(json('show job a --show-context')).to.deep.include({ status: 'active', context: { pin: 'secret' } });
    });

    it('prints a checkpoint that stemflow run goes on from', async () => {
      await project.started('a');
      const checkpoint = project.run('executions show job a --checkpoint').stdout;
      writeFileSync(project.path('a.json'), checkpoint);
      const { stdout } = project.run('run job.ts close -s setup.ts --checkpoint a.json');
      expect(linesOf(stdout).at(-1).activeStates).to.eql(['closed']);
    });

    it('prints a log of several pages whole, and payloads only on request', async () => {
      const job = await project.started('a');
      for (let count = 0; count < 210; count++) await job.send('work', { pin: 'secret' });
      const { stdout } = project.run('executions log job a');
      expect(cellsOf(stdout)).to.have.length(212);
      expect(cellsOf(stdout).at(-1)).to.eql(['211', 'TIME', 'send', 'work', 'ok', 'open', 'open']);
      expect(stdout + project.run('executions log job a --json').stdout).not.to.include('secret');
      const entries = linesOf(project.run('executions log job a --json --show-payloads').stdout);
      expect(entries).to.have.length(211);
      expect(entries.at(-1)).to.deep.include({ number: 211, payload: { pin: 'secret' } });
    });

    it('discards what is parked, so that the queue goes on, and then has nothing to retry', async () => {
      const job = await project.parked('a');
      expect(cellsOf(project.run('executions show job a').stdout)).to.deep.include(['stuck at', 'work']);
      expect(json('discard job a')).to.eql({ tenantId: 'acme', workflow: 'job', executionId: 'a', action: 'discard' });
      await project.runner.handleDue();
      expect(await job.summary()).to.include({ done: true, queued: 0, trouble: undefined });
      const { status, stderr } = project.run('executions retry job a');
      expect(status).to.equal(1);
      expect(stderr).to.include('has no failed event or timer to retry');
    });

    it('keeps stored text as text, and its value in JSON', async () => {
      const odd = 'é\u001b[2J\u009b\u007f\r\n\u202e😀';
      await project.parked(odd, odd);
      const commands = [['list', 'job'], ...['show', 'log'].map((name) => [name, 'job', odd])];
      for (const args of [...commands, ...commands.map((each) => [...each, '--json']), ['retry', 'job', odd]]) {
        const { stdout } = project.run(['executions', ...args]);
        expect(stdout, args[0]).to.include('\\u009b').and.include('😀');
        expect(stdout.replaceAll('\n', ''), args[0]).not.to.match(/[\p{Cc}\u202e]/u);
      }
      expect(json('list job').items[0].executionId).to.equal(odd);
    });
  });
}
