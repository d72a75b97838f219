import { Option, type Command } from 'commander';
import { storableName } from '../../durable/storable-name';
import type { CountQuery, ExecutionKey, Store } from '../../durable/store';
import { WorkflowError } from '../../errors/workflow-error';
import { CommandError, EXIT } from '../command-error';
import { chooseStore, requireExisting } from '../store/choose-store';
import { addStoreOptions, type StoreOptions } from '../store/store-options';
import { plainText } from '../text/plain-text';

export interface ExecutionsOptions extends StoreOptions {
  readonly tenant: string;
  readonly json?: boolean;
}

/** The options of a command that can cover all tenants. */
export interface OverviewOptions extends Omit<ExecutionsOptions, 'tenant'> {
  readonly tenant?: string;
  readonly allTenants?: boolean;
}

const tenantOption = (): Option => new Option('-t, --tenant <id>', 'whose executions').env('STEMFLOW_TENANT');

/** Adds a command under `executions` that works on one tenant. */
export function addSubcommand(executions: Command, name: string, description: string): Command {
  return addWithTenant(executions, name, description, tenantOption().makeOptionMandatory());
}

/** Adds a command under `executions` that takes a tenant or `--all-tenants`. The latter wins over the variable. */
export function addOverviewSubcommand(executions: Command, name: string, description: string): Command {
  return addWithTenant(executions, name, description, tenantOption())
    .option('--all-tenants', 'the executions of all tenants')
    .hook('preAction', (command) => {
      const { tenant, allTenants } = command.opts<OverviewOptions>();
      if (allTenants && command.getOptionValueSource('tenant') === 'cli')
        throw new CommandError('give --tenant or --all-tenants, not both.');
      if (!allTenants && tenant === undefined)
        throw new CommandError('name a tenant with --tenant or STEMFLOW_TENANT, or give --all-tenants.');
    });
}

function addWithTenant(executions: Command, name: string, description: string, tenant: Option): Command {
  return addStoreOptions(executions.command(name))
    .description(description)
    .argument('<workflow>', "the workflow's id")
    .addOption(tenant)
    .option('--json', 'print JSON');
}

export function scopeOf(workflow: string, { tenant }: ExecutionsOptions): Omit<ExecutionKey, 'executionId'> {
  return { tenantId: storableName('the tenant', tenant), workflow: storableName("the workflow's id", workflow) };
}

/** `tenantId` is `null` for all tenants. */
export function overviewScopeOf(workflow: string, { tenant, allTenants }: OverviewOptions): CountQuery {
  const tenantId = allTenants ? null : storableName('the tenant', tenant);
  return { tenantId, workflow: storableName("the workflow's id", workflow) };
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
