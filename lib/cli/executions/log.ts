import type { Command } from 'commander';
import { readLog } from '../../durable/operations/read-log';
import type { LogEntry } from '../../durable/records/log-entry';
import { print, toJson } from '../output';
import { Table, type Row } from '../text/table';
import { errorOf, jsonLine, timeOf, tryOf } from './cells';
import { addSubcommand, keyOf, withStore, type ExecutionsOptions } from './subcommand';

interface LogOptions extends ExecutionsOptions {
  readonly showPayloads?: boolean;
}

const HEADINGS = ['#', 'AT', 'SOURCE', 'EVENT', 'STATUS', 'FROM', 'TO', 'DETAILS'];
/** A log has no bound, so it is never held whole. */
const ROWS_AT_ONCE = 200;

export function addLog(executions: Command): void {
  addSubcommand(executions, 'log', 'print every event of an execution, oldest first')
    .argument('<id>', "the execution's id")
    .option('--show-payloads', 'add the payloads')
    .action(log);
}

async function log(workflow: string, id: string, options: LogOptions): Promise<void> {
  const key = keyOf(workflow, id, options);
  const hidden = options.showPayloads ? {} : { payload: undefined, types: undefined };
  await withStore(options, async (store) => {
    const table = new Table();
    const rows: Row[] = options.json ? [] : [HEADINGS];
    for await (const stored of readLog(store, key)) {
      const entry = { ...stored, duration: undefined, ...hidden };
      if (options.json) {
        if (!(await print(jsonLine(entry)))) return;
      } else if (rows.push(rowOf(entry)) === ROWS_AT_ONCE && !(await print(table.format(rows.splice(0))))) return;
    }
    await print(table.format(rows));
  });
}

function rowOf(entry: LogEntry): Row {
  const { number, at, source, event, status, from, to, payload, error, by } = entry;
  const outcome = [payload === undefined ? '' : toJson(payload), errorOf(error)].filter(Boolean).join(' ');
  const details = [by && `by ${by}`, tryOf(entry), entry.deferred && 'deferred', outcome].filter(Boolean).join(': ');
  return [String(number), timeOf(at), source, event, status, from.join(', '), to.join(', '), details];
}
