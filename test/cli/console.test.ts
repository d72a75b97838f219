import { expect } from 'chai';
import Database from 'libsql';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { get } from 'node:http';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { Client } from 'pg';
import { itAtFullSize } from '../support/size';
import { until } from '../support/wait';
import { StoreProject } from './store-project';

const DOOR = { id: 'door', profile: 'fsm', initialState: 'shut', states: { shut: {} } };
const JOB = 'workflow=job&tenant=acme&id=a';

describe('stemflow console', () => {
  let project: StoreProject;

  beforeEach(async () => (project = await StoreProject.open('SQLite', { files: { 'door.json': DOOR } })));
  afterEach(() => project.close());

  async function serve(args = '') {
    const served = project.launch(`console job.ts door.json job.ts -s setup.ts --port 0 ${args}`.trim());
    await until(() => served.stdout.includes('\n') || served.child.exitCode !== null, "the console's URL");
    expect(served.stdout, served.output).to.match(/^http:\/\/127\.0\.0\.1:\d+\/[\w-]{32}\/\n$/);
    return Object.assign(served, { url: new URL(served.stdout) });
  }

  const cancel = (url: URL) =>
    fetch(`${url}api/cancel?${JOB}`, { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{}' });

  it('lets in only who has the token and names this machine, and tells nobody else the token', async () => {
    const { url } = await serve();
    const token = url.pathname.slice(1, -1);
    const statusOf = async (path: string, host = url.host) => {
      const [response] = await once(get(url, { path, headers: { host } }), 'response');
      expect(JSON.stringify(response.headers) + (await text(response))).not.to.include(token);
      expect(response.headers).not.to.have.property('set-cookie');
      return response.statusCode;
    };
    for (const path of [
      '/',
      '/api/session',
      `/${token}x/`,
      `/${token.slice(0, -1)}/`,
      `/x/${token}/`,
      `/${token}/../`,
    ]) {
      expect(await statusOf(path), path).to.equal(401);
    }
    for (const host of ['other.test', `localhost.other.test:${url.port}`, '127.0.0.1.other.test']) {
      expect(await statusOf(url.pathname, host), host).to.equal(403);
    }
    for (const host of [url.host, 'localhost:9000', '[::1]:9000']) {
      expect(await statusOf(url.pathname, host), host).to.equal(200);
    }
  });

  it("shows the workflows of all files, runs no worker, and acts under the user's name", async () => {
    const job = await project.started('a');
    await job.enqueue('close');
    const { url, output } = await serve();
    expect(output).to.include('npm install @viz-js/viz');
    const read = async (route: string) => (await fetch(`${url}api/${route}`)).json();
    expect((await read('workflows')).map(({ id }) => id)).to.have.members(['job', 'door']);
    expect(await job.summary()).to.include({ queued: 1, done: false });
    expect((await cancel(url)).status).to.equal(200);
    expect((await read(`log?${JOB}`)).entries[0]).to.include({ by: userInfo().username });
  });

  it('refuses an action with --read-only', async () => {
    const job = await project.started('a');
    const { url } = await serve('--read-only');
    expect((await fetch(`${url}api/execution?${JOB}`)).status).to.equal(200);
    expect((await cancel(url)).status).to.equal(403);
    expect(await job.summary()).to.include({ done: false });
  });

  itAtFullSize('needs no more than the right to read on PostgreSQL with --read-only', async () => {
    await project.close();
    project = await StoreProject.open('PostgreSQL', { files: { 'door.json': DOOR } });
    await project.parked('a');
    const role = `reader_${crypto.randomUUID().slice(0, 8)}`;
    const owner = new Client(project.location);
    await owner.connect();
    const grants = `CREATE ROLE ${role} LOGIN PASSWORD 'tulip'; GRANT USAGE ON SCHEMA stemflow TO ${role};
      GRANT SELECT ON ALL TABLES IN SCHEMA stemflow TO ${role}; ALTER ROLE ${role} SET default_transaction_read_only = on`;
    await owner.query(grants).finally(() => owner.end());

    const { url } = await serve(`--read-only --store ${project.location.replace(/\/\/.*@/, `//${role}:tulip@`)}`);
    for (const route of ['workflows', 'workflow', 'executions', 'parked', 'execution', 'log', 'children']) {
      expect((await fetch(`${url}api/${route}?${JOB}`)).status, route).to.equal(200);
    }
  });

  it('leaves the tables of an older release as they are with --read-only', () => {
    const database = new Database(project.path('old.db'));
    database.exec(readFileSync(join(__dirname, '../fixtures/databases/format-1/sqlite.sql'), 'utf8'));
    const { status, stderr } = project.run('console door.json --port 0 --read-only --store old.db');
    expect(status).to.equal(2);
    expect(stderr).to.include('has the tables of an older release');
    expect(database.prepare('SELECT version FROM stemflow_schema').get()).to.include({ version: 1 });
    database.close();
  });

  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    it(`tears down and exits with 0 on ${signal}, while a stream is open`, async () => {
      await project.started('a');
      const served = await serve();
      const [stream] = await once(get(`${served.url}api/live?${JOB}`), 'response');
      await once(
        stream.on('error', () => undefined),
        'data',
      );
      expect(stream.statusCode).to.equal(200);
      served.child.kill(signal);
      expect(await served.ended()).to.equal(0);
      expect(served.stdout).to.equal(`${served.url}\n`);
      expect(served.output).to.match(/\/\ntorn down\n$/);
    });
  }

  it('says what is wrong with the port, the store or the services, and makes no store', async () => {
    const { port } = (await serve()).url;
    const failures = {
      [`door.json --port ${port}`]: `port ${port} is in use. Name another with --port`,
      'door.json --port 65536': 'from 0 to 65535',
      'door.json --port 0 --store typo.db': 'typo.db does not exist',
      'job.ts --port 0': 'Job lacks services. Register them in a module, and name it with --setup.',
    };
    for (const [args, message] of Object.entries(failures)) {
      const { status, stdout, stderr } = project.run(`console ${args}`);
      expect({ status, stdout }, args).to.eql({ status: 2, stdout: '' });
      expect(stderr).to.include(message);
    }
    expect(existsSync(project.path('typo.db'))).to.equal(false);
  });

  it('is not loaded by the other commands', () => {
    const script = `process.on('exit', () => console.error(Object.keys(require.cache).filter((file) =>
        /stemflow.dist/.test(file) && require('fs').readFileSync(file, 'utf8').includes('frame-ancestors')).length));
      process.argv = ['node', 'stemflow', 'check', 'door.json'];
      require('./node_modules/stemflow/dist/cli/main.js');`;
    expect(project.node(['-e', script])).to.include({ status: 0, stderr: '0\n' });
  });
});
