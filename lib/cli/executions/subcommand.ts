import { Option, type Command } from 'commander';
import { storableName } from '../../durable/storable-name';
import type { ExecutionKey, Store } from '../../durable/store';
import { WorkflowError } from '../../errors/workflow-error';
import { CommandError, EXIT } from '../command-error';
import { chooseStore, requireExisting } from '../store/choose-store';
import { addStoreOptions, type StoreOptions } from '../store/store-options';
import { plainText } from '../text/plain-text';

export interface ExecutionsOptions extends StoreOptions {
  readonly tenant: string;
  readonly json?: boolean;
}

/** Adds a command under `executions`, with what they all take. */
export function addSubcommand(executions: Command, name: string, description: string): Command {
  const tenant = new Option('-t, --tenant <id>', 'whose executions').env('STEMFLOW_TENANT').makeOptionMandatory();
  return addStoreOptions(executions.command(name))
    .description(description)
    .argument('<workflow>', "the workflow's id")
    .addOption(tenant)
    .option('--json', 'print JSON');
}

export function scopeOf(workflow: string, { tenant }: ExecutionsOptions): Omit<ExecutionKey, 'executionId'> {
  return { tenantId: storableName('the tenant', tenant), workflow: storableName("the workflow's id", workflow) };
}

export function keyOf(workflow: string, id: string, options: ExecutionsOptions): ExecutionKey {
  return { ...scopeOf(workflow, options), executionId: storableName("the execution's id", id) };
}

/** Lends out a store that is there already. */
export async function withStore<T>(options: StoreOptions, use: (store: Store) => Promise<T>): Promise<T> {
  const chosen = chooseStore(options);
  await requireExisting(chosen);
  await chosen.store.open();
  try {
    return await use(chosen.store);
  } catch (cause) {
    if (!(cause instanceof WorkflowError)) throw cause;
    const isAnswer = cause.code === 'unknown_execution' || cause.code === 'not_allowed';
    throw new CommandError(plainText(cause.message), { cause }, isAnswer ? EXIT.findings : EXIT.misuse);
  } finally {
    await chosen.store.close();
  }
}
