import { pendingMigrations } from '../sql/pending-migrations';
import type { Connection } from './connection';

// The tables share the file with the user's own, so they have a prefix, and `user_version` is left to the user.
const MIGRATIONS = [
  `CREATE TABLE stemflow_executions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    tenant_id TEXT NOT NULL,
    workflow TEXT NOT NULL,
    execution_id TEXT NOT NULL,
    revision INTEGER NOT NULL,
    states TEXT NOT NULL,
    done INTEGER NOT NULL,
    queued INTEGER NOT NULL DEFAULT 0,
    handled INTEGER NOT NULL,
    timer_at INTEGER,
    retry_at INTEGER,
    trouble TEXT,
    updated_at INTEGER NOT NULL,
    due_at INTEGER GENERATED ALWAYS AS (
      CASE WHEN trouble IS NOT NULL THEN retry_at WHEN queued > handled THEN updated_at ELSE timer_at END
    ) VIRTUAL,
    checkpoint TEXT NOT NULL,
    trails TEXT NOT NULL,
    UNIQUE (tenant_id, workflow, execution_id)
  );
  CREATE INDEX stemflow_by_states ON stemflow_executions (tenant_id, workflow, states, execution_id);
  CREATE INDEX stemflow_by_due ON stemflow_executions (workflow, due_at) WHERE due_at IS NOT NULL;
  CREATE INDEX stemflow_done ON stemflow_executions (tenant_id, workflow, updated_at) WHERE done;
  CREATE INDEX stemflow_parked ON stemflow_executions (tenant_id, workflow, execution_id)
    WHERE trouble IS NOT NULL AND retry_at IS NULL;
  CREATE TABLE stemflow_log (
    execution INTEGER NOT NULL,
    number INTEGER NOT NULL,
    entry TEXT NOT NULL,
    PRIMARY KEY (execution, number)
  ) WITHOUT ROWID;
  CREATE TABLE stemflow_inbox (
    execution INTEGER NOT NULL,
    position INTEGER NOT NULL,
    message TEXT NOT NULL,
    PRIMARY KEY (execution, position)
  ) WITHOUT ROWID;
  CREATE TABLE stemflow_claims (
    execution INTEGER NOT NULL,
    key TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    number INTEGER,
    PRIMARY KEY (execution, key)
  ) WITHOUT ROWID;
  CREATE TABLE stemflow_leases (
    execution INTEGER PRIMARY KEY,
    owner TEXT NOT NULL,
    until INTEGER NOT NULL
  );`,
  // It only adds, so that processes which opened schema 1 go on working until they are restarted.
  `ALTER TABLE stemflow_executions ADD COLUMN timers_spent INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE stemflow_executions ADD COLUMN unchanged INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE stemflow_executions ADD COLUMN awaited_version INTEGER;
  CREATE INDEX stemflow_by_tenant_due ON stemflow_executions (workflow, tenant_id, due_at) WHERE due_at IS NOT NULL;
  CREATE INDEX stemflow_done_by_age ON stemflow_executions (workflow, updated_at) WHERE done;
  CREATE TABLE stemflow_tries (
    execution INTEGER PRIMARY KEY,
    item TEXT NOT NULL,
    owner TEXT NOT NULL,
    interruptions INTEGER NOT NULL,
    since INTEGER NOT NULL
  );
  CREATE TABLE stemflow_invocations (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    uuid TEXT NOT NULL UNIQUE,
    execution INTEGER NOT NULL,
    tenant_id TEXT NOT NULL,
    workflow TEXT NOT NULL,
    execution_id TEXT NOT NULL,
    state TEXT NOT NULL,
    number INTEGER NOT NULL,
    version INTEGER NOT NULL,
    revision INTEGER NOT NULL DEFAULT 0,
    cancelled INTEGER NOT NULL DEFAULT 0,
    reports INTEGER NOT NULL DEFAULT 0,
    interruptions INTEGER NOT NULL DEFAULT 0,
    owner TEXT,
    leased_until INTEGER NOT NULL DEFAULT 0,
    due_at INTEGER,
    trouble TEXT,
    progress TEXT,
    position TEXT NOT NULL
  );
  CREATE INDEX stemflow_invocations_of ON stemflow_invocations (execution);
  CREATE INDEX stemflow_invocations_by_due ON stemflow_invocations (workflow, due_at) WHERE due_at IS NOT NULL;
  CREATE INDEX stemflow_invocations_by_tenant_due ON stemflow_invocations (workflow, tenant_id, due_at)
    WHERE due_at IS NOT NULL;
  CREATE INDEX stemflow_invocations_parked ON stemflow_invocations (tenant_id, workflow, execution_id)
    WHERE trouble IS NOT NULL;
  CREATE TABLE stemflow_packets (
    invocation TEXT NOT NULL,
    batch INTEGER NOT NULL,
    place INTEGER NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (invocation, batch, place)
  );`,
];

export function hasSchema(connection: Connection): boolean {
  return connection.get("SELECT 1 FROM sqlite_master WHERE name = 'stemflow_schema'") !== undefined;
}

export const LATEST_VERSION = MIGRATIONS.length;

/** 0 if there are no tables. Throws for a version that is newer than this release. */
export function schemaVersion(connection: Connection): number {
  return MIGRATIONS.length - missing(connection).length;
}

function missing(connection: Connection): readonly string[] {
  const version = hasSchema(connection) ? Number(connection.get('SELECT version FROM stemflow_schema')?.version) : 0;
  return pendingMigrations(MIGRATIONS, version, connection.label);
}

export function isUpToDate(connection: Connection): boolean {
  return missing(connection).length === 0;
}

/** To be run in a write transaction, which makes processes that start together take turns. */
export function migrate(connection: Connection): void {
  for (const migration of missing(connection)) connection.exec(migration);
  connection.exec(`
    CREATE TABLE IF NOT EXISTS stemflow_schema (version INTEGER NOT NULL);
    DELETE FROM stemflow_schema;
    INSERT INTO stemflow_schema VALUES (${MIGRATIONS.length});`);
}
