import { WorkflowError } from '../../errors/workflow-error';
import { pendingMigrations } from '../sql/pending-migrations';
import type { Connection } from './connection';
import type { Database, Query } from './database';
import { isPermissionDenied, migrationDenied } from './store-failure';

// JSON is kept as text, since `jsonb` refuses `\u0000` and lone surrogates. Names sort by their bytes, as in SQLite.
const MIGRATIONS = [
  `CREATE TABLE $schema.executions (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    revision bigint NOT NULL,
    queued bigint NOT NULL DEFAULT 0,
    handled bigint NOT NULL,
    timer_at bigint,
    retry_at bigint,
    updated_at bigint NOT NULL,
    due_at bigint GENERATED ALWAYS AS (
      CASE WHEN trouble IS NOT NULL THEN retry_at WHEN queued > handled THEN updated_at ELSE timer_at END
    ) STORED,
    done boolean NOT NULL,
    tenant_id text COLLATE "C" NOT NULL,
    workflow text COLLATE "C" NOT NULL,
    execution_id text COLLATE "C" NOT NULL,
    states text COLLATE "C" NOT NULL,
    trouble text,
    checkpoint text NOT NULL,
    trails text NOT NULL,
    UNIQUE (tenant_id, workflow, execution_id)
  ) WITH (toast_tuple_target = 8160);
  CREATE INDEX by_states ON $schema.executions (tenant_id, workflow, md5(states), execution_id);
  CREATE INDEX by_due ON $schema.executions (workflow, due_at) WHERE due_at IS NOT NULL;
  CREATE INDEX finished ON $schema.executions (tenant_id, workflow, updated_at) WHERE done;
  CREATE INDEX parked ON $schema.executions (tenant_id, workflow, execution_id)
    WHERE trouble IS NOT NULL AND retry_at IS NULL;
  CREATE TABLE $schema.log (
    execution bigint NOT NULL,
    number bigint NOT NULL,
    entry text NOT NULL,
    PRIMARY KEY (execution, number)
  );
  CREATE TABLE $schema.inbox (
    execution bigint NOT NULL,
    position bigint NOT NULL,
    message text NOT NULL,
    PRIMARY KEY (execution, position)
  );
  CREATE TABLE $schema.claims (
    execution bigint NOT NULL,
    number bigint,
    key text COLLATE "C" NOT NULL,
    fingerprint text NOT NULL,
    PRIMARY KEY (execution, key)
  );`,
  // It only adds, so that processes which opened schema 1 go on working until they are restarted. `tries` is unlogged:
  // a write to it waits for no disk, and a crash of the server, which is no event's doing, empties it.
  `ALTER TABLE $schema.executions
    ADD COLUMN timers_spent bigint NOT NULL DEFAULT 0,
    ADD COLUMN unchanged bigint NOT NULL DEFAULT 0,
    ADD COLUMN awaited_version bigint;
  CREATE INDEX by_tenant_due ON $schema.executions (workflow, tenant_id, due_at, id) WHERE due_at IS NOT NULL;
  CREATE INDEX awaiting ON $schema.executions (workflow, due_at) WHERE awaited_version IS NOT NULL;
  CREATE INDEX finished_by_age ON $schema.executions (workflow, updated_at) WHERE done;
  CREATE UNLOGGED TABLE $schema.tries (
    execution bigint PRIMARY KEY,
    interruptions integer NOT NULL,
    since bigint NOT NULL,
    item text NOT NULL,
    owner text NOT NULL
  );
  CREATE TABLE $schema.invocations (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    execution bigint NOT NULL,
    version bigint NOT NULL,
    revision bigint NOT NULL DEFAULT 0,
    leased_until bigint NOT NULL DEFAULT 0,
    reports bigint NOT NULL DEFAULT 0,
    due_at bigint,
    number integer NOT NULL,
    interruptions integer NOT NULL DEFAULT 0,
    cancelled boolean NOT NULL DEFAULT false,
    uuid text COLLATE "C" NOT NULL UNIQUE,
    tenant_id text COLLATE "C" NOT NULL,
    workflow text COLLATE "C" NOT NULL,
    execution_id text COLLATE "C" NOT NULL,
    state text NOT NULL,
    owner text,
    trouble text,
    progress text,
    position text NOT NULL
  ) WITH (fillfactor = 70);
  CREATE INDEX invocations_of ON $schema.invocations (execution);
  CREATE INDEX invocations_by_due ON $schema.invocations (workflow, due_at) WHERE due_at IS NOT NULL;
  CREATE INDEX invocations_by_tenant_due ON $schema.invocations (workflow, tenant_id, due_at, id)
    WHERE due_at IS NOT NULL;
  CREATE INDEX invocations_parked ON $schema.invocations (tenant_id, workflow, execution_id) WHERE trouble IS NOT NULL;
  CREATE TABLE $schema.packets (
    batch bigint NOT NULL,
    place bigint NOT NULL,
    invocation text COLLATE "C" NOT NULL,
    value text NOT NULL,
    PRIMARY KEY (invocation, batch, place)
  );`,
  `CREATE TABLE $schema.leases (
    execution bigint PRIMARY KEY,
    until bigint NOT NULL,
    owner text NOT NULL
  );`,
  // The condition is always true, and lets only a query by state use the index. A planner that expects few executions of a
  // tenant would otherwise take it for a look-up by id, which then reads through all of that tenant's.
  `DROP INDEX $schema.by_states;
  CREATE INDEX by_states ON $schema.executions (tenant_id, workflow, md5(states), execution_id)
    WHERE md5(states) IS NOT NULL;`,
];

const TABLES = 'SELECT tablename::text AS name FROM pg_tables WHERE schemaname = $1';
/** The roles that may do all that the store does. A grant `ON ALL TABLES` does not cover tables that are made later. */
const STORE_ROLES = `
  SELECT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END AS name
  FROM pg_class, aclexplode(coalesce(relacl, acldefault('r', relowner)))
  WHERE oid = '$schema.inbox'::regclass AND privilege_type IN ('SELECT', 'INSERT', 'UPDATE', 'DELETE')
  GROUP BY grantee HAVING count(DISTINCT privilege_type) = 4`;

/** Brings the schema up to date. Processes that start together take turns on a lock. */
export async function migrate(database: Database): Promise<void> {
  const [{ encoding } = {}] = await database.query("SELECT current_setting('server_encoding') AS encoding");
  if (encoding !== 'UTF8' && encoding !== 'SQL_ASCII') {
    throw new WorkflowError(
      'store_failed',
      `The database's encoding is ${String(encoding)}, which cannot hold every name. Use UTF8.`,
    );
  }
  // With nothing to do, no lock is taken and no right to change the schema is needed.
  if ((await missing(database.query, database.schema)).length === 0) return;

  try {
    await database.transaction((query, connection) =>
      database.withStoreErrors(() => runMigrations(database, query, connection)),
    );
  } catch (thrown) {
    throw isPermissionDenied(thrown) ? migrationDenied(database.schema, database.failure(thrown)) : thrown;
  }
}

async function runMigrations(database: Database, query: Query, connection: Connection): Promise<void> {
  const { schema } = database;
  const names = async (sql: string, values?: string[]): Promise<string[]> =>
    (await query(sql, values)).map(({ name }) => name as string);

  await query('SELECT pg_advisory_xact_lock(hashtext($1))', [`stemflow ${schema}`]);
  const pending = await missing(query, schema);
  if (pending.length === 0) return;
  const hasNamespace = (await query('SELECT FROM pg_namespace WHERE nspname = $1', [schema])).length > 0;
  const oldTables = await names(TABLES, [schema]);
  const script = `
    ${hasNamespace ? '' : 'CREATE SCHEMA $schema;'}
    ${pending.join('\n')}
    CREATE TABLE IF NOT EXISTS $schema.schema_version (version integer NOT NULL);
    DELETE FROM $schema.schema_version;
    INSERT INTO $schema.schema_version VALUES (${MIGRATIONS.length});`;
  await connection.query({ text: database.inSchema(script) });

  const newTables = (await names(TABLES, [schema])).filter((name) => !oldTables.includes(name));
  const roles = (await names(STORE_ROLES)).join(', ');
  if (roles === '') return;
  for (const table of newTables)
    await connection.query({ text: `GRANT SELECT, INSERT, UPDATE, DELETE ON "${schema}"."${table}" TO ${roles}` });
}

export async function hasSchema(query: Query, schema: string): Promise<boolean> {
  const sql = "SELECT FROM pg_tables WHERE schemaname = $1 AND tablename = 'schema_version'";
  return (await query(sql, [schema])).length > 0;
}

export const LATEST_VERSION = MIGRATIONS.length;

/** 0 if there are no tables. Throws for a version that is newer than this release. */
export async function schemaVersion({ query, schema }: Database): Promise<number> {
  return MIGRATIONS.length - (await missing(query, schema)).length;
}

async function missing(query: Query, schema: string): Promise<readonly string[]> {
  const [found] = (await hasSchema(query, schema)) ? await query('SELECT version FROM $schema.schema_version') : [];
  return pendingMigrations(MIGRATIONS, Number(found?.version ?? 0), `The PostgreSQL schema '${schema}'`);
}
