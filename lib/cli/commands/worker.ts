import type { Command } from 'commander';
import type { Reports } from '../../core';
import { nameOf } from '../../durable/refusals';
import { Runner } from '../../durable/runner';
import { quote } from '../../values/describe-value';
import { messageOf } from '../../values/thrown';
import { CommandError } from '../command-error';
import { positiveInteger } from '../input/positive-integer';
import { chooseWorkflow, validWorkflows, workflowOption } from '../load/choose-workflow';
import { linkWorkflow } from '../load/link-workflow';
import type { LoadedWorkflow } from '../load/load-workflows';
import { setupOption, withEngine } from '../load/with-engine';
import { complain, print } from '../output';
import { chooseStore, requireExisting } from '../store/choose-store';
import { addStoreOptions, type StoreOptions } from '../store/store-options';
import { plainText } from '../text/plain-text';
import { withStopSignal } from '../worker/stop-signal';

interface WorkerOptions extends StoreOptions {
  readonly workflow?: string;
  readonly setup?: string;
  readonly concurrency?: number;
  readonly attempts?: number;
  readonly create?: boolean;
}

export function addWorker(program: Command): void {
  addStoreOptions(program.command('worker'))
    .description("handle the queued events and timers of a file's workflows, until SIGTERM or SIGINT")
    .argument('<file>')
    .addOption(workflowOption())
    .addOption(setupOption())
    .option('--concurrency <count>', 'how many executions to work on at once (default: 16)', positiveInteger)
    .option('--attempts <count>', 'how often to try what throws before it is parked (default: 10)', positiveInteger)
    .option('--create', 'make the store if it is not there')
    .action(worker);
}

async function worker(file: string, options: WorkerOptions): Promise<void> {
  const { concurrency, attempts } = options;
  const chosen = chooseStore(options);
  if (!options.create) await requireExisting(chosen, ' To make a new store, add --create.');

  await withEngine(options.setup, async (engine) => {
    const loaded = await durableWorkflows(file, options.workflow);
    for (const workflow of loaded) linkWorkflow(engine, workflow);
    const workflows = loaded.map(({ definition }) => definition);
    const ids = loaded.map(({ spec }) => spec.id).join(', ');
    engine.on('error', (report) => logReport(report, `failed: ${report.error.message} [${report.error.code}]`));
    engine.on('parked', (report) => logReport(report, `is parked after attempt ${report.attempts}.`));

    await withStopSignal(async (stop) => {
      const runner = await Runner.open({ engine, store: chosen.store, workflows, retry: { attempts } });
      try {
        await runner.work({ concurrency, onError: (thrown) => complain(plainText(messageOf(thrown))) });
        await print(`${plainText(`Ready: working on ${ids} in ${chosen.label}.`)}\n`);
        void print(`Stopping on ${await stop}, once running events have finished.\n`);
      } finally {
        await runner.close();
      }
    });
  });
}

/** A flow has no executions. A file may still export the ones that its machines include. */
async function durableWorkflows(file: string, wanted: string | undefined): Promise<LoadedWorkflow[]> {
  const all = wanted === undefined ? await validWorkflows(file) : [await chooseWorkflow(file, wanted)];
  const durable = all.filter(({ spec }) => spec.profile !== 'flow');
  if (durable.length > 0) return durable;
  throw new CommandError(`a worker runs machines and wizards, and ${wanted ?? `all that ${file} exports`} is a flow.`);
}

function logReport(report: Reports['error' | 'parked'], what: string): void {
  const { event, tenantId } = report;
  const subject = `${quote(event)} on ${nameOf(report)} for the tenant ${quote(tenantId)}`;
  complain(plainText(`${subject} ${what}`));
}
