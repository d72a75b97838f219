import { expect } from 'chai';
import { Pool } from 'pg';
import { ManualClock } from 'stemflow';
import { StoreProject } from '../cli/store-project';
import {
  expectEventsToBeHandled,
  expectStoreFailure,
  fleetRig,
  newDatabase,
  NO_SWEEP,
  rejection,
  seenBy,
  sessionsWaitingFor,
  sql,
  TALLY,
} from '../durable/postgres/fleet-rig';
import { upTo } from '../support/store-rig';
import { until, within } from '../support/wait';
import { startPgBouncer } from './pgbouncer';

const POOLERS = {
  'session mode': 'pool_mode = session\ndefault_pool_size = 60',
  'transaction mode': 'pool_mode = transaction\ndefault_pool_size = 5',
  'transaction mode, taking its connections in turn': 'pool_mode = transaction\nserver_round_robin = 1',
};

for (const [mode, settings] of Object.entries(POOLERS)) {
  describe(`PgBouncer in ${mode}`, () => {
    const needsDirectUrl = mode !== 'session mode';
    const open = fleetRig();
    let pooler;
    let direct: string;
    let pooled: string;
    let options;
    before(async () => (pooler = await startPgBouncer(await newDatabase(), settings)));
    after(() => pooler?.stop());
    beforeEach(async () => {
      direct = await newDatabase();
      pooled = pooler.inFrontOf(direct);
      options = needsDirectUrl ? { directUrl: direct } : {};
    });

    it('carries the first migration, sends, queued events and timers, with no sweep', () =>
      expectEventsToBeHandled(open, pooled, { ...options, ...NO_SWEEP }));

    it("carries the user's pool", async () => {
      const pool = new Pool({ connectionString: pooled, max: 1 });
      await expectEventsToBeHandled(open, pool, options).finally(() => pool.end());
    });

    it('carries many starts, writes and reads at once, under a strict default level', async () => {
      await sql(direct, 'CREATE TABLE notes (lines jsonb)');
      await sql(
        direct,
        `ALTER DATABASE ${new URL(direct).pathname.slice(1)} SET default_transaction_isolation = serializable`,
      );
      const onEvent = (step) => step.inTransaction((tx) => tx.query('INSERT INTO notes VALUES ($1)', [[step.payload]]));
      const node = await open(pooled, { ...options, onEvent });
      const all = await Promise.all(upTo(50).map((n) => node.start(`e${n}`)));
      await Promise.all(all.map((each, n) => each.send('add', n)));
      const expected = upTo(50).map((n) => [n]);
      expect(await Promise.all(all.map(seenBy))).to.eql(expected);
      expect((await sql(direct, 'TABLE notes ORDER BY 1')).map(({ lines }) => lines)).to.eql(expected);
      expect((await node.runner.list(TALLY, { state: 'idle' })).items).to.have.length(50);
      expect(await sql(pooled, 'SHOW synchronous_commit')).to.eql([{ synchronous_commit: 'on' }]);
    });

    it('passes on the end of a statement that hangs', async () => {
      const clock = new ManualClock(0);
      const onEvent = (step) => step.inTransaction((tx) => tx.query('SELECT pg_sleep(1000)'));
      const execution = await (await open(pooled, { ...options, onEvent, clock, eventTimeout: '30s' })).start();
      const sent = execution.send('add', 1);
      await until(() => sessionsWaitingFor(direct, 'Timeout'));
      await clock.advance('30s');
      expect((await within<any>(sent, 'the send')).error.code).to.equal('timeout');
      expect(await sessionsWaitingFor(direct, 'Timeout')).to.equal(0);
    });

    it("carries the command line's worker and queries", async () => {
      const project = await StoreProject.open('PostgreSQL');
      try {
        const env = { STEMFLOW_STORE: pooler.inFrontOf(project.location) };
        const flag = needsDirectUrl ? `--direct-url ${project.location}` : '';
        const job = await project.started('j');
        await job.enqueue('close');
        await project.worker(flag, env);
        await until(async () => (await job.summary()).done);
        const withVariable = { ...env, STEMFLOW_DIRECT_URL: needsDirectUrl ? project.location : '' };
        expect(project.run('executions list job', withVariable).stdout).to.include('closed');
        expect(project.run('executions list job', env).stderr.includes('--direct-url')).to.equal(needsDirectUrl);
      } finally {
        await project.close();
      }
    });

    if (!needsDirectUrl) {
      it('can be the directUrl', () => expectEventsToBeHandled(open, direct, { directUrl: pooled }));
      return;
    }

    it('is refused without a directUrl, idle or busy, before anything is made', async () => {
      const expectRefusal = async () =>
        expectStoreFailure(await rejection(open(pooled)), /transaction mode.*pass directUrl/);
      await expectRefusal();
      for (const connections of [2, 3, 4]) {
        await Promise.all(upTo(connections).map(() => sql(pooled, 'SELECT pg_sleep(0.05)')));
        await expectRefusal();
      }
      await Promise.all(upTo(10).map(expectRefusal));
      expect(await sql(direct, "SELECT FROM pg_namespace WHERE nspname IN ('stemflow', 'bullmq')")).to.eql([]);
    });

    it('is refused as the directUrl', async () => {
      expectStoreFailure(await rejection(open(pooled, { directUrl: pooled })), /directUrl leads to a pooler/);
    });
  });
}
