import type { Command } from 'commander';
import { listExecutions, type ExecutionSummary, type ListOptions } from '../../durable/operations/list-executions';
import { quote } from '../../values/describe-value';
import { positiveInteger } from '../input/positive-integer';
import { complain, print } from '../output';
import { plainText } from '../text/plain-text';
import { Table, type Row } from '../text/table';
import { errorOf, jsonLine, statusOf, timeOf } from './cells';
import { addSubcommand, scopeOf, withStore, type ExecutionsOptions } from './subcommand';

const HEADINGS = ['ID', 'STATUS', 'STATES', 'QUEUED', 'UPDATED', 'TROUBLE'];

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
  const { items, next } = await withStore(options, (store) => listExecutions(store, tenantId, workflow, options));
  if (options.json) {
    await print(jsonLine({ items: items.map((each) => ({ ...each, status: statusOf(each) })), next }));
  } else if (items.length === 0) {
    const kind = options.parked ? 'parked executions' : 'executions';
    const where = options.state === undefined ? '' : ` in ${quote(options.state)}`;
    complain(plainText(`found no ${kind} of ${quote(workflow)}${where} for the tenant ${quote(tenantId)}.`));
  } else {
    await print(new Table().format([HEADINGS, ...items.map(rowOf)]));
    if (next !== undefined) complain('there are more. Give the last id as --after, or raise --limit.');
  }
}

function rowOf(summary: ExecutionSummary): Row {
  const { executionId, states, queued, updatedAt, trouble } = summary;
  const why = trouble === undefined ? '' : `${trouble.event}: ${errorOf(trouble.error)}`;
  return [executionId, statusOf(summary), states.join(', '), String(queued), timeOf(updatedAt), why];
}
