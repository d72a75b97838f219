import type { Command } from 'commander';
import type { InvocationSummary } from '../../durable/invocation/summary';
import { listExecutions, type ListOptions } from '../../durable/operations/list-executions';
import type { ExecutionKey, Store } from '../../durable/store';
import { quote } from '../../values/describe-value';
import { positiveInteger } from '../input/positive-integer';
import { complain, print } from '../output';
import { plainText } from '../text/plain-text';
import { Table, type Row } from '../text/table';
import { errorOf, jsonLine, stuckAt, timeOf, tryOf } from './cells';
import { standingOf, type Standing } from './standing';
import { addSubcommand, scopeOf, withStore, type ExecutionsOptions } from './subcommand';

const HEADINGS = ['ID', 'STATUS', 'STATES', 'QUEUED', 'UPDATED', 'INVOCATIONS', 'TROUBLE'];

export function addList(executions: Command): void {
  addSubcommand(executions, 'list', "print a page of a tenant's executions, in the order of their ids")
    .option('--state <name>', 'only those in which this state is active')
    .option('--parked', 'only those that wait for an operator')
    .option('--limit <count>', 'the size of the page (default: 100)', positiveInteger)
    .option('--after <id>', 'begin after this id')
    .action(list);
}

async function list(id: string, options: ExecutionsOptions & ListOptions): Promise<void> {
  const { tenantId, workflow } = scopeOf(id, options);
  const { items, next } = await withStore(options, (store) => readPage(store, { tenantId, workflow }, options));
  if (options.json) {
    await print(jsonLine({ items, next }));
  } else if (items.length === 0) {
    const kind = options.parked ? 'parked executions' : 'executions';
    const where = options.state === undefined ? '' : ` in ${quote(options.state)}`;
    complain(plainText(`found no ${kind} of ${quote(workflow)}${where} for the tenant ${quote(tenantId)}.`));
  } else {
    await print(tableOf(items));
    if (next !== undefined) complain('there are more. Give the last id as --after, or raise --limit.');
  }
}

async function readPage(
  store: Store,
  scope: Omit<ExecutionKey, 'executionId'>,
  options: ListOptions,
): Promise<{ items: Standing[]; next?: string }> {
  const page = await listExecutions(store, scope.tenantId, scope.workflow, options);
  const items: Standing[] = [];
  for (const summary of page.items) {
    const loaded = summary.done ? await store.load({ ...scope, executionId: summary.executionId }) : undefined;
    items.push(standingOf(summary, loaded?.row));
  }
  return { ...page, items };
}

function tableOf(items: readonly Standing[]): string {
  const rows = [HEADINGS, ...items.map(rowOf)];
  const hasInvocations = items.some(({ invocations }) => invocations !== undefined);
  return new Table().format(
    hasInvocations ? rows : rows.map((row) => row.toSpliced(HEADINGS.indexOf('INVOCATIONS'), 1)),
  );
}

function rowOf(standing: Standing): Row {
  const { executionId, status, states, queued, updatedAt, invocations = [] } = standing;
  const running = invocations.map(invocationCell).join('; ');
  return [executionId, status, states.join(', '), String(queued), timeOf(updatedAt), running, troubleCell(standing)];
}

/** A stage with a `count` is named once, however many packets it has. */
function invocationCell({ status, stages }: InvocationSummary): string {
  const components = new Set(stages.map(({ component }) => component).filter(Boolean));
  return components.size === 0 ? status : `${status} at ${[...components].join(', ')}`;
}

function troubleCell({ trouble, failure, invocations = [] }: Standing): string {
  if (trouble !== undefined) return `${stuckAt(trouble)}: ${errorOf(trouble.error)}`;
  if (failure !== undefined) return `${failure.component}: ${errorOf(failure)}`;
  const failing = invocations.flatMap(({ stages }) => stages).find(({ error }) => error !== undefined);
  return failing === undefined ? '' : `${tryOf(failing)}: ${errorOf(failing.error)}`;
}
