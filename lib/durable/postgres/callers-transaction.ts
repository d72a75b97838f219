import type Pg from 'pg';
import { realTime } from '../../async/real-time';
import { WorkflowError } from '../../errors/workflow-error';
import { describeValue } from '../../values/describe-value';
import type { SqlAccess } from '../sql/sql-access';
import type { Database, Query } from './database';
import { commitOn } from './operations';
import { sqlStateOf } from './store-failure';

const NO_TRANSACTION = '25P01';
const FIRST_PAUSE = 10;
const LONGEST_PAUSE = 1000;

/** Savepoints nest, so the calls on one client take turns. */
const lastCalls = new WeakMap<object, Promise<unknown>>();

/** Runs `work` in the transaction that a client of the caller's has open. Gives its result and the transaction's id. */
export function inCallersTransaction<T>(
  database: Database,
  client: unknown,
  work: (sql: Pick<SqlAccess, 'read' | 'write'>) => Promise<T>,
): Promise<[T, string]> {
  const { query, on } = Object(client) as Partial<Pg.PoolClient>;
  if (typeof query !== 'function' || typeof on !== 'function') throw notInTransaction(describeValue(client));
  const run = (): Promise<[T, string]> =>
    database.borrow(client as Pg.PoolClient, async (query, connection) => {
      // Before any hook runs.
      await inSavepoint(query, () => Promise.resolve(true));
      const result = await work({
        read: (statement) => query(...statement),
        write: (own, alongside = {}) => inSavepoint(query, () => commitOn(query, connection, own, alongside)),
      });
      const [row] = await query('SELECT pg_current_xact_id()::text AS id');
      return [result, row?.id as string];
    });
  const result = lastCalls.get(client as object)?.then(run) ?? run();
  lastCalls.set(
    client as object,
    result.catch(() => undefined),
  );
  return result;
}

/** A write that fails or finds a conflict leaves the caller's transaction usable. */
async function inSavepoint<T>(query: Query, work: () => Promise<T | undefined>): Promise<T | undefined> {
  await query('SAVEPOINT stemflow').catch((thrown: unknown) => {
    throw sqlStateOf(thrown) === NO_TRANSACTION
      ? notInTransaction('a pool, or a client with no open transaction')
      : thrown;
  });
  let result: T | undefined;
  try {
    return (result = await work());
  } finally {
    if (result === undefined) await query('ROLLBACK TO SAVEPOINT stemflow');
    await query('RELEASE SAVEPOINT stemflow');
  }
}

/** Nothing tells the store when the caller commits, so it asks the server. Gives false after a rollback, or once `isOpen` fails. */
export async function whenCommitted(database: Database, id: string, isOpen: () => boolean): Promise<boolean> {
  for (let pause = FIRST_PAUSE; ; pause = Math.min(1.5 * pause, LONGEST_PAUSE)) {
    await new Promise((resolve) => realTime.setTimeout(resolve, pause).unref());
    if (!isOpen()) return false;
    const [row] = await database.query('SELECT pg_xact_status($1::xid8) AS status', [id]);
    if (row?.status !== 'in progress') return row?.status === 'committed';
  }
}

function notInTransaction(got: string): WorkflowError {
  return new WorkflowError('invalid_argument', `'transaction' takes a client of pg that has run BEGIN, got ${got}.`);
}
