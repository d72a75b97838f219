import type Pg from 'pg';
import { driver } from './driver';

/** What the store needs of a `pg.Pool`. Spelled out, so that a project needs no `@types/pg` to use the store. */
export interface PostgresPool {
  connect(): Promise<unknown>;
  query(...args: never): unknown;
  readonly options: object;
}

/** By default pg waits for ever for a connection, and the system for hours before it probes a silent one. */
const CONNECTION_TIMEOUTS = { connectionTimeoutMillis: 10_000, keepAlive: true, keepAliveInitialDelayMillis: 10_000 };

export function configFrom(connection: string | PostgresPool, poolSize: number): Pg.PoolConfig {
  if (typeof connection === 'string') return { connectionString: connection, max: poolSize, ...CONNECTION_TIMEOUTS };
  const options = connection.options as Pg.PoolConfig;
  // A pool hides its password from a spread.
  return { ...options, password: options.password };
}

export function newPool(config: Pg.PoolConfig): Pg.Pool {
  const { Pool } = driver();
  // A connection that breaks emits an error, which would end the process. The query that meets it reports it.
  const ignore = (): void => undefined;
  return new Pool(config).on('error', ignore).on('connect', (client) => client.on('error', ignore));
}
