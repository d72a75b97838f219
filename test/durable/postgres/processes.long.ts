import { expect } from 'chai';
import { PostgresServer } from '../../support/postgres-server';
import { until } from '../../support/wait';
import { Child, type Role } from '../kill/child';
import { OTHER_SESSIONS, sql } from './fleet-rig';

describe('processes on PostgreSQL', () => {
  const children: Child[] = [];
  let server: PostgresServer;
  let location: string;
  before(async () => (server = await PostgresServer.start()));
  after(() => server.destroy());
  beforeEach(async () => (location = await server.newDatabase()));
  afterEach(() => Promise.all(children.splice(0).map((child) => child.kill())));

  async function ready(job: Role['job'], name?: string) {
    const child = new Child({ job, location, name });
    children.push(child);
    await child.says('ready');
    return child;
  }

  async function expectCleanExit(worker: Child) {
    worker.prompt();
    expect((await worker.says('closed')).open).to.deep.equal([]);
    expect(await worker.exited()).to.deep.equal([0, null]);
  }

  it('migrate an empty database and begin to work, all at the same moment', async () => {
    const names = ['a', 'b', 'c', 'd', 'e'];
    const starters = await Promise.all(names.map((name) => ready('migrate', name)));
    for (const starter of starters) starter.prompt();
    for (const starter of starters) expect(await starter.exited()).to.deep.equal([0, null]);
    expect(await sql(location, 'TABLE stemflow.schema_version')).to.deep.equal([{ version: 4 }]);
    expect(await sql(location, 'SELECT FROM stemflow.executions')).to.have.length(names.length);
  });

  it('leave no connection or timer after close', async () => {
    await expectCleanExit(await ready('work'));
    await until(async () => (await sql(location, `SELECT ${OTHER_SESSIONS}`)).length === 0);
  });

  it('leave nothing open after a close while the server is down', async () => {
    const worker = await ready('work');
    server.crash();
    try {
      await worker.says('failure', worker.said('failure').length + 1);
      await expectCleanExit(worker);
    } finally {
      server.resume();
    }
  });
});
