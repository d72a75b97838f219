import type { Command } from 'commander';
import { addCancel } from '../executions/cancel';
import { addCount } from '../executions/count';
import { addList } from '../executions/list';
import { addLog } from '../executions/log';
import { addShow } from '../executions/show';
import { addUnpark } from '../executions/unpark';

export function addExecutions(program: Command): void {
  const executions = program
    .command('executions')
    .description('look at the executions in a store, release those that are stuck, or cancel one');
  for (const add of [addList, addCount, addShow, addLog, addUnpark, addCancel]) add(executions);
}
