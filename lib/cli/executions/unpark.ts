import type { Command } from 'commander';
import { unpark } from '../../durable/operations/unpark';
import { nameOf } from '../../durable/refusals';
import { print } from '../output';
import { plainText } from '../text/plain-text';
import { jsonLine } from './cells';
import { addSubcommand, keyOf, withStore, type ExecutionsOptions } from './subcommand';

const ACTIONS = [
  ['retry', 'give the event, timer or invocations that an execution is stuck at fresh attempts', 'A worker will retry'],
  ['discard', 'give up on the event, timer, invocation or compensation that an execution is stuck at', 'Discarded'],
] as const;

/** Adds `retry` and `discard`, the two ways in which an operator lets an execution go on. */
export function addUnpark(executions: Command): void {
  for (const [action, description, outcome] of ACTIONS) {
    addSubcommand(executions, action, description)
      .argument('<id>', "the execution's id")
      .action(async (workflow: string, id: string, options: ExecutionsOptions) => {
        const key = keyOf(workflow, id, options);
        await withStore(options, (store) => unpark(store, key, action, Date.now()));
        const sentence = `${outcome} what ${nameOf(key)} was stuck at.`;
        await print(options.json ? jsonLine({ ...key, action }) : `${plainText(sentence)}\n`);
      });
  }
}
