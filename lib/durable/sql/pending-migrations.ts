import { WorkflowError } from '../../errors/workflow-error';

/** The migrations that a schema of `version` still needs. Migration `n` (from 1) makes version `n`, and never changes. */
export function pendingMigrations(migrations: readonly string[], version: number, database: string): readonly string[] {
  if (version <= migrations.length) return migrations.slice(version);
  const message = `${database} has the newer schema ${version}, and this release knows up to ${migrations.length}. Upgrade stemflow.`;
  throw new WorkflowError('store_failed', message);
}
