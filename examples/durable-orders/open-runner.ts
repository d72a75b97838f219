import { join } from 'node:path';
import { Engine, Runner } from 'stemflow';
import { PostgresStore } from 'stemflow/postgres';
import { SqliteStore } from 'stemflow/sqlite';
import type { DependencyContainer } from 'tsyringe';
import { demoServices } from '../orders/demo-services';
import { Order } from '../orders/order';

/** The script of a worker process. */
export const WORKER = join(__dirname, 'worker.ts');

export function isPostgresUrl(location: string): boolean {
  return /^postgres(ql)?:\/\//.test(location);
}

/** The store is all that differs between one machine and a fleet. The class is the one that runs in memory. */
export function openRunner(location: string, container: DependencyContainer = demoServices()): Promise<Runner> {
  // In a schema of its own, the example's workers cannot meet the orders of an application in the same database.
  const store = isPostgresUrl(location)
    ? new PostgresStore(location, { schema: 'stemflow_example' })
    : new SqliteStore(location);
  return Runner.open({ engine: new Engine({ container }), store, workflows: [Order] });
}
