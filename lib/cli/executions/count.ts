import type { Command } from 'commander';
import { countExecutions } from '../../durable/operations/count-executions';
import { print } from '../output';
import { Table } from '../text/table';
import { jsonLine } from './cells';
import { addOverviewSubcommand, overviewScopeOf, withStore, type OverviewOptions } from './subcommand';

export function addCount(executions: Command): void {
  const description = 'print how many executions are running, parked and finished, and how many are in each state';
  addOverviewSubcommand(executions, 'count', description).action(count);
}

async function count(id: string, options: OverviewOptions): Promise<void> {
  const scope = overviewScopeOf(id, options);
  const counts = await withStore(options, (store) => countExecutions(store, scope));
  if (options.json) return void (await print(jsonLine(counts)));

  const { states, ...totals } = counts;
  const rowsOf = (sizes: Record<string, number>): string[][] =>
    Object.entries(sizes).map(([name, size]) => [name, String(size)]);
  const byState = rowsOf(states).sort(([a = ''], [b = '']) => (a < b ? -1 : 1));
  await print(
    new Table().format([...rowsOf(totals), ...(byState.length > 0 ? [[], ['STATE', 'COUNT'], ...byState] : [])]),
  );
}
