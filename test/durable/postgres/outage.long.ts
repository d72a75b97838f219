import { existsSync, renameSync, symlinkSync } from 'node:fs';
import { expect } from 'chai';
import { PostgresServer } from '../../support/postgres-server';
import { until } from '../../support/wait';
import {
  acceptJobs,
  cutConnections,
  expectStoreFailure,
  fleetRig,
  refuseJobs,
  rejection,
  sql,
  whenSeen,
} from './fleet-rig';

describe('a PostgreSQL server in trouble', () => {
  const open = fleetRig();
  let server: PostgresServer;
  let url: string;
  before(async () => (server = await PostgresServer.start()));
  after(() => server.destroy());
  beforeEach(async () => (url = await server.newDatabase()));

  async function whileDown(work: () => Promise<unknown>) {
    server.crash();
    await work().finally(() => server.resume());
  }

  it('fails every call clearly while it is down, and serves the same runner afterwards', async () => {
    const node = await open(url);
    const execution = await node.start();
    await execution.send('add', 1);
    await whileDown(async () => {
      const calls = [
        () => execution.send('add', 0),
        () => execution.enqueue('add', 0),
        () => execution.get(),
        node.work,
      ];
      for (const call of calls) expectStoreFailure(await rejection(call()), /the connection failed/);
      expectStoreFailure(await rejection(open(url)), /the connection failed.*ECONNREFUSED/);
    });
    await node.work();
    await execution.enqueue('add', 2);
    expect(await whenSeen(execution, 2)).to.deep.equal([1, 2]);
  });

  it('is reported by a worker, whose sweep goes on after the restart', async () => {
    const node = await open(url, { sweepInterval: 100 });
    const execution = await node.start();
    await node.work();
    await whileDown(() => until(() => node.errors.some(({ message }) => message.includes('ECONNREFUSED'))));
    for (const error of node.errors) expectStoreFailure(error, /^PostgreSQL failed/);

    await refuseJobs(url);
    await execution.enqueue('add', 1);
    await acceptJobs(url);
    expect(await whenSeen(execution, 1)).to.deep.equal([1]);
  });

  // Linux's /dev/full answers each write as a full disk does. It stands in for the file of the empty inbox table.
  (existsSync('/dev/full') ? it : it.skip)('says that its disk is full, and loses nothing', async () => {
    const node = await open(url);
    const execution = await node.start();
    await execution.send('add', 1);
    await sql(url, 'CHECKPOINT');
    const [{ file }] = await sql(
      url,
      "SELECT current_setting('data_directory') || '/' || pg_relation_filepath('stemflow.inbox') AS file",
    );
    // A session keeps its files open, so each change of the file takes new ones.
    const reconnect = () => cutConnections(url).then(() => until(() => execution.get().catch(() => false)));
    renameSync(file, `${file}-aside`);
    symlinkSync('/dev/full', file);
    await reconnect();
    expectStoreFailure(await rejection(execution.enqueue('add', 2, { idempotencyKey: 'k' })), /the disk is full/);

    renameSync(`${file}-aside`, file);
    await reconnect();
    expect(await execution.enqueue('add', 2, { idempotencyKey: 'k' })).to.deep.equal({ repeated: false });
    await node.work();
    expect(await whenSeen(execution, 2)).to.deep.equal([1, 2]);
  });
});
