import type { Command } from 'commander';
import type { InvocationSummary } from '../../durable/invocation/summary';
import {
  listAcrossTenants,
  listExecutions,
  type ExecutionPage,
  type ExecutionSummary,
  type ListOptions,
} from '../../durable/operations/list-executions';
import type { CountQuery, Store } from '../../durable/store';
import { quote } from '../../values/describe-value';
import { positiveInteger } from '../input/positive-integer';
import { complain, print } from '../output';
import { plainText } from '../text/plain-text';
import { Table, type Row } from '../text/table';
import { errorOf, jsonLine, stuckAt, timeOf, tryOf } from './cells';
import { standingOf, type Standing } from '../../durable/operations/standing';
import { addOverviewSubcommand, overviewScopeOf, withStore, type OverviewOptions } from './subcommand';

/** It has a tenant in a list of all tenants. */
type Item = Standing & { readonly tenantId?: string };

const HEADINGS = ['TENANT', 'ID', 'STATUS', 'STATES', 'QUEUED', 'UPDATED', 'INVOCATIONS', 'TROUBLE'];

export function addList(executions: Command): void {
  addOverviewSubcommand(executions, 'list', 'print a page of executions, in the order of their ids')
    .option('--state <name>', 'only those in which this state is active')
    .option('--parked', 'only those that wait for an operator')
    .option('--limit <count>', 'the size of the page (default: 100)', positiveInteger)
    .option('--after <id>', 'begin after this id, or with --all-tenants where the last page said')
    .action(list);
}

async function list(id: string, options: OverviewOptions & ListOptions): Promise<void> {
  const { tenantId, workflow } = overviewScopeOf(id, options);
  const { items, next } = await withStore(options, (store) => readPage(store, { tenantId, workflow }, options));
  if (options.json) {
    await print(jsonLine({ items, next }));
  } else if (items.length === 0) {
    const kind = options.parked ? 'parked executions' : 'executions';
    const where = options.state === undefined ? '' : ` in ${quote(options.state)}`;
    const whose = tenantId === null ? 'any tenant' : `the tenant ${quote(tenantId)}`;
    complain(plainText(`found no ${kind} of ${quote(workflow)}${where} for ${whose}.`));
  } else {
    await print(tableOf(items));
    const after = tenantId === null ? `--after=${next}` : 'the last id as --after';
    if (next !== undefined) complain(`there are more. Give ${after}, or raise --limit.`);
  }
}

async function readPage(
  store: Store,
  { tenantId, workflow }: CountQuery,
  options: ListOptions,
): Promise<ExecutionPage<Item>> {
  const page: ExecutionPage<ExecutionSummary & Pick<Item, 'tenantId'>> =
    tenantId === null
      ? await listAcrossTenants(store, workflow, options)
      : await listExecutions(store, tenantId, workflow, options);
  const items: Item[] = [];
  for (const summary of page.items) {
    const key = { tenantId: tenantId ?? (summary.tenantId as string), workflow, executionId: summary.executionId };
    const loaded = summary.done ? await store.load(key) : undefined;
    items.push({ tenantId: summary.tenantId, ...standingOf(summary, loaded?.row) });
  }
  return { ...page, items };
}

function tableOf(items: readonly Item[]): string {
  const hidden = [
    items.every(({ tenantId }) => tenantId === undefined) && 'TENANT',
    items.every(({ invocations }) => invocations === undefined) && 'INVOCATIONS',
  ];
  const rows = [HEADINGS, ...items.map(rowOf)];
  return new Table().format(rows.map((row) => row.filter((_, at) => !hidden.includes(HEADINGS[at] as string))));
}

function rowOf(item: Item): Row {
  const { tenantId = '', executionId, status, states, queued, updatedAt, invocations = [] } = item;
  const running = invocations.map(invocationCell).join('; ');
  return [
    tenantId,
    executionId,
    status,
    states.join(', '),
    String(queued),
    timeOf(updatedAt),
    running,
    troubleCell(item),
  ];
}

/** A stage with a `count` is named once, however many packets it has. */
function invocationCell({ status, stages }: InvocationSummary): string {
  const components = new Set(stages.map(({ component }) => component).filter(Boolean));
  return components.size === 0 ? status : `${status} at ${[...components].join(', ')}`;
}

function troubleCell({ trouble, failure, awaitedVersion, invocations = [] }: Standing): string {
  if (trouble !== undefined) return `${stuckAt(trouble)}: ${errorOf(trouble.error)}`;
  if (awaitedVersion !== undefined) return `waits for a worker of version ${awaitedVersion}`;
  if (failure !== undefined) return `${failure.component}: ${errorOf(failure)}`;
  const failing = invocations.flatMap(({ stages }) => stages).find(({ error }) => error !== undefined);
  return failing === undefined ? '' : `${tryOf(failing)}: ${errorOf(failing.error)}`;
}
