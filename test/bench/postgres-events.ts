import { createPostgresBackend, Queue } from 'bullmq';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { Pool } from 'pg';
import { PostgresStore } from '../../dist/durable/postgres';
import { sharedPostgres } from '../support/postgres-server';
import { until, within } from '../support/wait';
import {
  barePostgresEvent,
  createBarePostgres,
  inParallel,
  KEYS,
  openRunner,
  startExecutions,
} from './durable-work.cjs';
import { race, rateRow, type Suite } from './measure';

const SENDERS = 16;

async function startWorker(kind: string, url: string) {
  const worker = fork(join(__dirname, 'probes/queue-worker.cjs'), [kind, url], { execArgv: [] });
  await within(once(worker, 'message'), `a ${kind} worker to start`);
  return worker;
}

/** Times events from the first enqueue until the workers have committed the last. */
function queued(pool: Pool, table: string, column: string, enqueue: (key: number) => Promise<unknown>) {
  // By the log's index, since reading a whole table at each poll would take the processor from the workers.
  const sql = `SELECT sum((SELECT max(number) FROM ${table} l WHERE l.${column} = n)) FROM generate_series(0, ${KEYS}) n`;
  const commits = async () => Number((await pool.query(sql)).rows[0].sum);
  return async (rounds: number) => {
    const before = await commits();
    await inParallel(SENDERS, rounds, enqueue);
    await until(async () => (await commits()) >= before + rounds, `${rounds} commits in ${table}`);
    return (await commits()) - before;
  };
}

export const postgresEvents: Suite = async () => {
  const connectionString = await (await sharedPostgres()).newDatabase();
  const pool = new Pool({ connectionString, max: SENDERS });
  await createBarePostgres(pool);
  const runner = await openRunner(new PostgresStore(connectionString));
  const executions = await startExecutions(runner);

  const sends = await race(
    {
      ours: (rounds) =>
        inParallel(SENDERS, rounds, async (key) => (await executions[key].send('flip')).status === 'ok'),
      bare: (rounds) => inParallel(SENDERS, rounds, (key) => barePostgresEvent(pool, key)),
    },
    (rounds) => rounds,
    800,
  );

  const workers = await Promise.all(
    ['stemflow', 'stemflow', 'bare', 'bare'].map((kind) => startWorker(kind, connectionString)),
  );
  const queue = new Queue('bare', { connection: { connectionString } }, createPostgresBackend);
  try {
    const jobs = await race(
      {
        ours: queued(pool, 'stemflow.log', 'execution', (key) => executions[key].enqueue('flip')),
        bare: queued(pool, 'bare_log', 'id', (id) => queue.add('flip', { id }, { removeOnComplete: true })),
      },
      (rounds) => rounds,
      400,
    );
    return [
      rateRow('PostgreSQL, 16 senders', 'bare pg', sends.ours, sends.bare, 0.8),
      rateRow('PostgreSQL, queued, 2 workers', 'bare BullMQ jobs', jobs.ours, jobs.bare, 1.5),
    ];
  } finally {
    for (const worker of workers) worker.kill();
    await Promise.all([queue.close(), runner.close(), pool.end()]);
  }
};
