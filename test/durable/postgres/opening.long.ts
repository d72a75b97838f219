import { expect } from 'chai';
import { Pool } from 'pg';
import { PASSWORD } from '../../support/postgres-server';
import { until } from '../../support/wait';
import {
  expectNoPassword,
  expectStoreFailure,
  fleetRig,
  newDatabase,
  OTHER_SESSIONS,
  rejection,
  seenBy,
  sql,
  whenSeen,
  expectEventsToBeHandled,
} from './fleet-rig';

describe('opening a PostgreSQL store', () => {
  const open = fleetRig();
  let url: string;
  beforeEach(async () => (url = await newDatabase()));

  const expectToWork = (connection) => expectEventsToBeHandled(open, connection);

  it("works on the user's pool, and leaves it open and unchanged", async () => {
    const { hostname: host, port, pathname } = new URL(url);
    const pool = new Pool({
      host,
      port: Number(port),
      user: 'postgres',
      password: PASSWORD,
      database: pathname.slice(1),
      max: 1,
    });
    await expectToWork(pool);
    expect((await pool.query('SHOW search_path')).rows).to.deep.equal([{ search_path: '"$user", public' }]);
    await pool.end();
  });

  it('works on a pool whose hook sets the search path', async () => {
    const pool = new Pool({ connectionString: url, onConnect: (client) => client.query('SET search_path = public') });
    await expectToWork(pool);
    await pool.end();
  });

  it('works with options in the URL', () =>
    expectToWork(`${url}?options=${encodeURIComponent('-c search_path=public')}`));

  it('keeps the executions of two schemas apart', async () => {
    const [one, other] = [await open(url, { schema: 'one' }), await open(url, { schema: 'other' })];
    await Promise.all([one.work(), other.work()]);
    await (await one.start()).enqueue('add', 1);
    await (await other.start()).enqueue('add', 2);
    expect([await whenSeen(one.execution(), 1), await whenSeen(other.execution(), 1)]).to.deep.equal([[1], [2]]);
  });

  it('refuses a newer schema, changes nothing and keeps no connection', async () => {
    const first = await open(url);
    await first.runner.close();
    await sql(url, 'UPDATE stemflow.schema_version SET version = 99');
    expectStoreFailure(await rejection(open(url)), /newer schema 99.*Upgrade stemflow/);
    expect(await sql(url, 'TABLE stemflow.schema_version')).to.deep.equal([{ version: 99 }]);
    await until(async () => (await sql(url, `SELECT ${OTHER_SESSIONS}`)).length === 0);
  });

  it('refuses the tables of a newer BullMQ', async () => {
    await open(url);
    await sql(url, 'UPDATE bullmq.migration SET min_client_version = 99');
    expectStoreFailure(await rejection(open(url)), /Upgrade BullMQ/);
  });

  it('says that a password is wrong without showing it', async () => {
    const error = await rejection(open(url.replace(PASSWORD, 'mistyped-secret')));
    expectStoreFailure(error, /password authentication failed/);
    expectNoPassword(error, 'mistyped-secret');
  });

  it("hides a password that the server's message happens to hold, and keeps the code", async () => {
    const error = await rejection(open(`${url.replace(PASSWORD, PASSWORD.replace('-', '%2D'))}-${PASSWORD}`));
    expectStoreFailure(error, /database ".*\*\*\*" does not exist/);
    expect(error.cause.code).to.equal('3D000');
  });

  it('shows no password from a URL that cannot be read', async () => {
    expectStoreFailure(await rejection(open(url.replace(/:\d+\//, ':port/'))), /Invalid URL/);
  });

  it('refuses a directUrl that is no URL, and shows the password of none', async () => {
    const refusal = await rejection(open(url, { directUrl: `password=${PASSWORD}` }));
    expect(refusal.message).to.equal('directUrl must be a postgres:// URL, got another string.');
    const error = await rejection(open(url, { directUrl: url.replace(PASSWORD, 'authentication') }));
    expectStoreFailure(error, /password \*\*\* failed/);
  });

  it('shows no password in a logged runner, from a URL, a directUrl or a pool', async () => {
    const pool = new Pool({ connectionString: url });
    for (const connection of [url, pool]) {
      const node = await open(connection, { directUrl: url });
      await node.work();
      await (await node.start(typeof connection)).enqueue('add', 1);
      expectNoPassword(node.runner);
      await node.runner.close();
    }
    await pool.end();
  });

  it('sees what an earlier runner stored', async () => {
    const first = await open(url);
    await (await first.start()).send('add', 1);
    await first.runner.close();
    expect(await seenBy((await open(url)).execution())).to.deep.equal([1]);
  });
});
