import type * as BullMq from 'bullmq';
import type Pg from 'pg';
import { requireOptional } from '../../errors/require-optional';
import { warn } from '../../errors/warn';
import type { Database } from './database';
import { isPermissionDenied, migrationDenied } from './store-failure';

export function bullmq(): typeof BullMq {
  return requireOptional('bullmq', 'PostgresStore', () => require('bullmq') as typeof BullMq);
}

/** Brings BullMQ's own schema up to date. */
export async function migrateBullMq(database: Database, pool: Pg.Pool): Promise<void> {
  const { assertSchemaCompatibility, runMigrations, LATEST_SCHEMA_VERSION, SchemaMigrationRequiredError } = bullmq();
  await database.withStoreErrors(async () => {
    const client = await pool.connect();
    try {
      // Even with nothing to do, BullMQ's migrator alters a table: it needs the owner's rights, and waits for a backup.
      const version = await assertSchemaCompatibility(client).catch((thrown: unknown) => {
        if (thrown instanceof SchemaMigrationRequiredError) return 0;
        throw thrown;
      });
      if (version >= LATEST_SCHEMA_VERSION) return;
      await runMigrations(client).catch((thrown: unknown) => {
        if (!isPermissionDenied(thrown)) throw thrown;
        if (version === 0) throw migrationDenied('bullmq', database.failure(thrown));
        // BullMQ has accepted the schema as it is.
        warn(
          `The schema 'bullmq' has ${version} of BullMQ's ${LATEST_SCHEMA_VERSION} migrations, and this role may not run the rest. Run Runner.open once as the schema's owner.`,
        );
      });
    } finally {
      client.release();
    }
  });
}
