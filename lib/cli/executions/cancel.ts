import type { Command } from 'commander';
import { cancel } from '../../durable/operations/cancel';
import { nameOf } from '../../durable/refusals';
import { CommandError, EXIT } from '../command-error';
import { print } from '../output';
import { plainText } from '../text/plain-text';
import { jsonLine } from './cells';
import { addSubcommand, keyOf, withStore, type ExecutionsOptions } from './subcommand';

interface CancelOptions extends ExecutionsOptions {
  readonly reason?: string;
}

export function addCancel(executions: Command): void {
  addSubcommand(executions, 'cancel', 'end an execution: drop its timers and queue, and cancel its invocations')
    .argument('<id>', "the execution's id")
    .option('--reason <text>', 'why, for those who look at it later')
    .action(cancelExecution);
}

async function cancelExecution(workflow: string, id: string, options: CancelOptions): Promise<void> {
  const key = keyOf(workflow, id, options);
  const cancelled = await withStore(options, (store) => cancel(store, key, options.reason, Date.now()));
  if (cancelled === undefined) {
    throw new CommandError(plainText(`the execution ${nameOf(key)} has ended already.`), undefined, EXIT.findings);
  }
  const next = cancelled.commands.length > 0 ? ' A worker will stop and compensate its invocations.' : '';
  await print(
    options.json ? jsonLine({ ...key, action: 'cancel' }) : `${plainText(`Cancelled ${nameOf(key)}.`)}${next}\n`,
  );
}
