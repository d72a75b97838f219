import { statSync } from 'node:fs';
import { Database } from '../../durable/postgres/database';
import { openPostgresReader } from '../../durable/postgres/open-reader';
import { PostgresStore } from '../../durable/postgres/postgres-store';
import { hasSchema as hasPostgresSchema } from '../../durable/postgres/schema';
import type { StoreReader } from '../../durable/sql/store-reader';
import { Connection } from '../../durable/sqlite/connection';
import { openSqliteReader } from '../../durable/sqlite/open-reader';
import { hasSchema as hasSqliteSchema } from '../../durable/sqlite/schema';
import { SqliteStore } from '../../durable/sqlite/sqlite-store';
import type { Store } from '../../durable/store';
import { CommandError } from '../command-error';
import { fileError } from '../files';
import { isInstalled } from '../is-installed';
import { withoutPassword } from '../text/without-password';
import type { StoreOptions } from './store-options';

/** A store that has not been opened. */
export interface ChosenStore {
  readonly store: Store;
  /** Safe to print. */
  readonly label: string;
  /** Says what is missing, if it has never been opened. Ask first: opening would create tables at a mistyped location. */
  absence(): Promise<string | undefined>;
  /** Opens it apart from `store`, in a way that changes nothing. Throws if it is absent. */
  openReader(): Promise<StoreReader>;
}

const EXPECTED = 'the path of a SQLite file, or a postgres:// URL';
const BUSY_TIMEOUT = 10_000;

/** Reading needs no jobs. So this leaves BullMQ's schema alone, and needs no right to it. */
class UnmigratedPostgresStore extends PostgresStore {
  protected override async migrateSchemas(): Promise<void> {}
}

export function chooseStore({
  store: location,
  schema,
  directUrl,
  readOnly,
}: StoreOptions & { readonly readOnly?: boolean }): ChosenStore {
  if (!location) throw new CommandError(`name the store with --store or STEMFLOW_STORE: ${EXPECTED}.`);
  if (/^postgres(ql)?:\/\//.test(location)) return postgresAt(location, schema, directUrl, readOnly);
  // Messages show a path, so anything that may hold a password is refused as a path.
  const driveless = location.replace(/^[a-z]:\\/i, '');
  if (location === ':memory:' || location.includes('://') || withoutPassword(driveless) !== driveless) {
    throw new CommandError(`the store must be ${EXPECTED}.`);
  }
  if (schema !== undefined) throw new CommandError('--schema is for PostgreSQL, and the store is a SQLite file.');
  if (directUrl) throw new CommandError('--direct-url is for PostgreSQL, and the store is a SQLite file.');
  return sqliteAt(location);
}

export async function requireExisting(chosen: ChosenStore, cure = ''): Promise<void> {
  const absence = await chosen.absence();
  if (absence !== undefined) throw new CommandError(absence + cure);
}

function postgresAt(url: string, schema = 'stemflow', directUrl?: string, isReadOnly = false): ChosenStore {
  requireDrivers('PostgreSQL', ['pg', 'bullmq']);
  const StoreClass = isReadOnly ? UnmigratedPostgresStore : PostgresStore;
  // A variable that is set to nothing counts as not set.
  const store = new StoreClass(url, { schema, directUrl: directUrl || undefined });
  // No part of the URL is shown: in a malformed one, any part may be a piece of the password.
  const label = `the PostgreSQL schema ${schema}`;
  const noStore = `the database has no store in the schema ${schema}.`;
  const absence = async (): Promise<string | undefined> =>
    (await postgresHasTables(url, schema)) ? undefined : noStore;
  const openReader = async (): Promise<StoreReader> => (await openPostgresReader(url, schema)) ?? refuse(noStore);
  return { store, label, absence, openReader };
}

async function postgresHasTables(url: string, schema: string): Promise<boolean> {
  const database = new Database(url, schema, 1);
  try {
    return await hasPostgresSchema(database.query, schema);
  } finally {
    await database.close();
  }
}

function sqliteAt(path: string): ChosenStore {
  requireDrivers('SQLite', ['libsql']);
  const store = new SqliteStore(path);
  const stats = statSync(path, { throwIfNoEntry: false });
  const label = `the SQLite file ${path}`;
  if (stats?.isDirectory()) throw fileError('read', path, { code: 'EISDIR' });
  const noStore = stats === undefined ? `${label} does not exist.` : `${label} holds no store.`;
  const absence = async (): Promise<string | undefined> =>
    stats && (await sqliteHasTables(path)) ? undefined : noStore;
  const openReader = async (): Promise<StoreReader> =>
    (stats && (await openSqliteReader(path, BUSY_TIMEOUT))) ?? refuse(noStore);
  return { store, label, absence, openReader };
}

function refuse(message: string): never {
  throw new CommandError(message);
}

async function sqliteHasTables(path: string): Promise<boolean> {
  const connection = new Connection(path, BUSY_TIMEOUT);
  try {
    return await connection.retryWhileLocked(() => hasSqliteSchema(connection));
  } finally {
    connection.close();
  }
}

/** Names all missing packages at once. A store would name only the first. */
function requireDrivers(database: string, packages: readonly string[]): void {
  const missing = packages.filter((name) => !isInstalled(name));
  if (missing.length === 0) return;
  throw new CommandError(`a ${database} store needs ${missing.join(' and ')}. Run: npm install ${missing.join(' ')}`);
}
