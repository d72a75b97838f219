import Database from 'libsql';
import { join } from 'node:path';
import { Client } from 'pg';
import { PostgresStore } from '../../dist/durable/postgres';
import { SqliteStore } from '../../dist/durable/sqlite';
import { sharedPostgres } from '../support/postgres-server';
import { counter, newContext, openRunner } from './durable-work.cjs';
import { limitRow, median, race, rateRow, type Row, type Suite } from './measure';
import { scratchDirectory } from './scratch-directory';

const COPIED = 'tenant_id, workflow, revision, states, done, handled, timer_at, updated_at, checkpoint, trails';

/** Copies two real executions `size / 2` times each: one at rest, and one whose timer is far off. */
const fill = (table: string, size: number) => `
  WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${size / 2})
  INSERT INTO ${table} (execution_id, ${COPIED}) SELECT i || execution_id, ${COPIED} FROM n, ${table}`;

const STORES = {
  async SQLite(size: number) {
    const path = join(scratchDirectory(), 'stemflow.db');
    const multiply = () =>
      new Database(path).exec(`${fill('stemflow_executions', size)}; PRAGMA wal_checkpoint(TRUNCATE)`);
    return { store: new SqliteStore(path), multiply };
  },
  async PostgreSQL(size: number) {
    const url = await (await sharedPostgres()).newDatabase();
    const multiply = async () => {
      const client = new Client(url);
      await client.connect();
      for (const sql of [fill('stemflow.executions', size), 'VACUUM ANALYZE', 'CHECKPOINT']) await client.query(sql);
      await client.end();
    };
    return { store: new PostgresStore(url), multiply };
  },
};

async function populated(kind: keyof typeof STORES, size: number) {
  const { store, multiply } = await STORES[kind](size);
  const runner = await openRunner(store);
  const named = (executionId: string) => runner.execution(counter, { executionId });
  for (const name of ['-resting', '-waiting']) await named(name).start({ context: newContext() });
  await named('-waiting').send('pause');
  await multiply();

  let turn = 0;
  const anywhere = () => 1 + ((++turn * 7919) % (size / 2));
  const tasks = {
    send: async () => (await named(`${anywhere()}-resting`).send('flip')).status === 'ok',
    list: async () =>
      (await runner.list(counter, { state: 'waiting', after: `${1 + (++turn % 4)}`, limit: 50 })).items.length === 50,
    'due timers': async () =>
      (
        await store
          .dueWork('events')
          .page({ id: 'counter', version: 1 }, { until: Date.now() + 100 * 86_400_000, limit: 50, tenantId: 'bench' })
      ).length === 50,
  };
  const overviews = {
    'count of a tenant': async () => (await runner.count(counter)).running === size + 2,
    'count across tenants': async () => (await runner.countAcrossTenants(counter)).running === size + 2,
    'list across tenants': async () => (await runner.listAcrossTenants(counter)).items.length === 100,
    'list across tenants, a common state': async () =>
      (await runner.listAcrossTenants(counter, { state: 'waiting' })).items.length === 100,
    'list across tenants, an empty state': async () =>
      (await runner.listAcrossTenants(counter, { state: 'on' })).items.length === 0,
    'list across tenants, parked': async () =>
      (await runner.listAcrossTenants(counter, { parked: true })).items.length === 0,
  };
  return { runner, tasks, overviews };
}

const repeated = (task: () => Promise<boolean>) => async (rounds: number) => {
  let right = 0;
  for (let n = 0; n < rounds; n++) if (await task()) right++;
  return right;
};

const OVERVIEW_MILLISECONDS = 300;

async function overviewRow(work: string, task: () => Promise<boolean>): Promise<Row> {
  const times = [];
  for (let run = 0; run < 5; run++) {
    const start = performance.now();
    if (!(await task())) throw new Error(`${work} gave a wrong answer.`);
    times.push(performance.now() - start);
  }
  return limitRow(work, median(times), OVERVIEW_MILLISECONDS);
}

export const storeScale: Suite = async () => {
  const rows: Row[] = [];
  for (const kind of ['SQLite', 'PostgreSQL'] as const) {
    const [few, many] = [await populated(kind, 10_000), await populated(kind, 100_000)];
    // First, since the sends move executions to `on`.
    for (const [name, task] of Object.entries(many.overviews))
      rows.push(await overviewRow(`${kind}, ${name}, 100,000 stored`, task));
    for (const task of ['send', 'list', 'due timers'] as const) {
      const rates = await race(
        { few: repeated(few.tasks[task]), many: repeated(many.tasks[task]) },
        (rounds) => rounds,
      );
      rows.push(rateRow(`${kind}, ${task}, 100,000 stored`, '10,000 stored', rates.many, rates.few, 0.8));
    }
    await Promise.all([few.runner.close(), many.runner.close()]);
  }
  return rows;
};
