import type { Command } from 'commander';
import { nameOf } from '../../durable/refusals';
import { Runner } from '../../durable/runner';
import type { ExecutionKey } from '../../durable/store';
import { eventOf } from '../../execution/invocation';
import { quote } from '../../values/describe-value';
import { messageOf } from '../../values/thrown';
import { errorOf } from '../executions/cells';
import { durationWithUnit } from '../input/duration-with-unit';
import { positiveInteger } from '../input/positive-integer';
import { chooseAmong, validWorkflows, workflowOption } from '../load/choose-workflow';
import { linkForRunner } from '../load/link-workflow';
import { setupOption, withEngine } from '../load/with-engine';
import { complain, print } from '../output';
import { withStopSignal } from '../stop-signal';
import { chooseStore, requireExisting } from '../store/choose-store';
import { addStoreOptions, type StoreOptions } from '../store/store-options';
import { plainText } from '../text/plain-text';

interface WorkerOptions extends StoreOptions {
  readonly workflow?: string;
  readonly setup?: string;
  readonly concurrency?: number;
  readonly invocations?: number;
  readonly attempts?: number;
  readonly retention?: number;
  readonly create?: boolean;
}

export function addWorker(program: Command): void {
  addStoreOptions(program.command('worker'))
    .description("handle the queued events, timers and invocations of a file's workflows, until SIGTERM or SIGINT")
    .argument('<file>')
    .addOption(workflowOption())
    .addOption(setupOption())
    .option('--concurrency <count>', 'how many executions to work on at once (default: 16)', positiveInteger)
    .option('--invocations <count>', 'how many invocations to run at once (default: 16)', positiveInteger)
    .option('--attempts <count>', 'how often to try what throws before it is parked (default: 10)', positiveInteger)
    .option(
      '--retention <time>',
      'remove executions that have been finished for this long, such as 30d',
      durationWithUnit,
    )
    .option('--create', 'make the store if it is not there')
    .action(worker);
}

async function worker(file: string, options: WorkerOptions): Promise<void> {
  const { concurrency, invocations, attempts, retention } = options;
  const chosen = chooseStore(options);
  if (!options.create) await requireExisting(chosen, ' To make a new store, add --create.');

  await withEngine(options.setup, async (engine) => {
    const exported = await validWorkflows(file);
    const wanted = options.workflow === undefined ? exported : [chooseAmong(exported, file, options.workflow)];
    const loaded = linkForRunner(engine, wanted, exported, 'not working on');
    const workflows = loaded.map(({ definition }) => definition);
    const ids = loaded.map(({ spec }) => spec.id).join(', ');
    engine.on('error', (report) => logReport(report, `failed: ${errorOf(report.error)}`));
    engine.on('invocation', (report) => {
      if (report.status !== 'retrying') return;
      const what = `failed at try ${report.attempt} and goes on: ${errorOf(report.error)}`;
      logReport({ ...report, event: eventOf(report) }, what);
    });
    engine.on('parked', (report) => logReport(report, `is parked after attempt ${report.attempts}.`));

    await withStopSignal('Another worker will take over the events that were running.', async (stop) => {
      const runner = await Runner.open({ engine, store: chosen.store, workflows, retry: { attempts }, retention });
      try {
        await runner.work({ concurrency, invocations, onError: (thrown) => complain(plainText(messageOf(thrown))) });
        await print(`${plainText(`Ready: working on ${ids} in ${chosen.label}.`)}\n`);
        void print(`Stopping on ${await stop}, once running events and stages have finished.\n`);
      } finally {
        await runner.close();
      }
    });
  });
}

function logReport(report: ExecutionKey & { readonly event: string }, what: string): void {
  const { event, tenantId } = report;
  const subject = `${quote(event)} on ${nameOf(report)} for the tenant ${quote(tenantId)}`;
  complain(plainText(`${subject} ${what}`));
}
