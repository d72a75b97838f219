import { sleep } from '../../async/real-time';
import type Pg from 'pg';
import type { WorkKind, WorkOrder } from '../store';
import type { Database } from './database';
import { setDefaultFormat } from './result-format';

/** Jobs for invocations are fewer, and last longer. */
const QUERY_CONNECTIONS: Record<WorkKind, number> = { events: 10, invocations: 4 };
const PAUSE_AFTER_FAILURE = 500;

/**
 * - BullMQ finds its tables by the search path, and its functions are written for READ COMMITTED.
 * - A job that a crash loses is added again by the sweep, so BullMQ's commits need not wait for the disk.
 * - A connection that listens looks idle. PostgreSQL 13 has no such timeout.
 *
 * They are set by statements, since poolers refuse or drop the start-up parameter `options`, which is the user's.
 */
const SESSION_SETTINGS = `
  SET search_path = bullmq;
  SET default_transaction_isolation = 'read committed';
  SET synchronous_commit = off;
  SELECT set_config('idle_session_timeout', '0', false) WHERE current_setting('idle_session_timeout', true) <> '0'`;

/** The connections on which BullMQ adds jobs. */
export function newQueuePool(database: Database): Pg.Pool {
  return newJobPool(database, QUERY_CONNECTIONS.events);
}

/** The connections for leases and for BullMQ's workers, each of which keeps one to listen on. */
export function newWorkerPool(database: Database, { kind, workflows }: WorkOrder): Pg.Pool {
  const pool = newJobPool(database, QUERY_CONNECTIONS[kind] + workflows.length);
  const query: (text: string | Pg.QueryConfig, values?: unknown[]) => Promise<unknown> = pool.query.bind(pool);
  // A worker pauses only after ECONNREFUSED. It would ask again at once a server that is starting, or has no free
  // connection or no disk.
  const failSlowly: typeof query = (text, values) =>
    query(text, values).catch(async (thrown: unknown) => {
      await sleep(PAUSE_AFTER_FAILURE);
      throw thrown;
    });
  return Object.assign(pool, { query: failSlowly });
}

function newJobPool(database: Database, max: number): Pg.Pool {
  const pool = database.newSessionPool((config) => ({
    ...config,
    max,
    // The last of a pool's hooks for a new client, so these settings win over those that the user's hooks make.
    verify(client, done) {
      const setUp = (error?: Error): void => {
        if (error) return done(error);
        setDefaultFormat(client);
        client.query(SESSION_SETTINGS).then(() => done(), done);
      };
      if (config.verify === undefined) setUp();
      else config.verify(client, setUp);
    },
  }));
  return pool.setMaxListeners(0);
}
