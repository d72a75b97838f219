import type { Command } from 'commander';
import { messageOf } from '../../values/thrown';
import { CommandError, EXIT } from '../command-error';
import { checkStore, type StoreReport } from '../deploy/check-store';
import { formatStoreReport } from '../deploy/format-report';
import { raiseExitCode, report } from '../exit';
import { findingAt, formatFinding, inReadingOrder, type Finding } from '../finding';
import { classInspector } from '../load/class-inspector';
import { loadWorkflows, noWorkflowIn, type LoadedWorkflow } from '../load/load-workflows';
import { setupOption, withEngine } from '../load/with-engine';
import { complain, print, toJson } from '../output';
import { chooseStore } from '../store/choose-store';
import { addOptionalStoreOptions, type StoreOptions } from '../store/store-options';
import { count } from '../text/count';
import { plainText } from '../text/plain-text';
import { findWarnings } from '../warnings/find-warnings';

interface CheckOptions extends StoreOptions {
  readonly strict?: boolean;
  readonly json?: boolean;
  readonly setup?: string;
  readonly ignore?: readonly string[];
}

interface Failure {
  readonly file: string;
  readonly message: string;
}

interface Checked {
  readonly workflows: readonly LoadedWorkflow[];
  readonly errors: readonly Finding[];
  readonly failures: readonly Failure[];
  /** With `--store`. `null`: it could not be checked. */
  readonly store?: StoreReport | null;
}

export function addCheck(program: Command): void {
  const command = program
    .command('check')
    .description('report the errors and warnings of every workflow in the files')
    .argument('<files...>')
    .option('--strict', 'fail on warnings too')
    .option('--json', 'print the report as JSON');
  addOptionalStoreOptions(command, 'also open the unfinished executions of a store, and write nothing')
    .addOption(setupOption())
    .option(
      '--ignore <workflow>',
      "with --store: the id of another service's workflow; may be repeated",
      (id: string, earlier: string[] = []) => [...earlier, id],
    )
    .action(check);
}

async function check(given: readonly string[], options: CheckOptions, command: Command): Promise<void> {
  const { strict, json } = options;
  const files = [...new Set(given)];
  if (options.store === undefined) refuseOptionsOfStore(command);
  const { workflows, errors, failures, store } = await (options.store === undefined
    ? loadAll(files)
    : loadAndCheckStore(files, options));
  const findings = inReadingOrder([...errors, ...warningsOf(workflows)]);
  const all = [...findings, ...(store?.findings ?? [])];
  const errorCount = all.filter(({ severity }) => severity === 'error').length;
  const warningCount = all.filter(({ severity }) => severity === 'warning').length;
  const isFaulty = errorCount > 0 || (strict === true && warningCount > 0);
  if (isFaulty) raiseExitCode(EXIT.findings);

  if (json) {
    const ok = !isFaulty && failures.length === 0;
    const text = toJson({ ok, errors: errorCount, warnings: warningCount, findings, failures, store }, 2);
    await print(`${store ? text.split('\n').map(plainText).join('\n') : text}\n`);
    return;
  }
  const lines = [...findings.map(formatFinding), ...(store ? formatStoreReport(store) : [])];
  if (errorCount + warningCount > 0) lines.push(`${count(errorCount, 'error')}, ${count(warningCount, 'warning')}.`);
  else if (workflows.length > 0 && store !== null) lines.push(`No problems in ${count(workflows.length, 'workflow')}.`);
  if (lines.length > 0) await print([...lines, ''].join('\n'));
}

/** Otherwise a release would pass a gate that has looked at no store. */
function refuseOptionsOfStore(command: Command): void {
  const stray = command.options.find((option) => {
    const name = option.attributeName();
    return ['schema', 'directUrl', 'setup', 'ignore'].includes(name) && command.getOptionValueSource(name) === 'cli';
  });
  if (stray !== undefined) throw new CommandError(`${stray.long} needs --store.`);
}

async function loadAndCheckStore(files: readonly string[], options: CheckOptions): Promise<Checked> {
  const chosen = chooseStore(options);
  let checked!: Checked;
  await withEngine(options.setup, async (engine) => {
    checked = { ...(await loadAll(files)), store: null };
    const { workflows, errors, failures } = checked;
    // The executions of a faulty workflow would look like those of another service.
    if (errors.length + failures.length > 0)
      return complain('the store was not checked. Fix the errors in the files first.');
    try {
      checked = { ...checked, store: await checkStore(engine, workflows, chosen, options.ignore ?? []) };
    } catch (thrown) {
      report(thrown);
      checked = { ...checked, failures: [{ file: chosen.label, message: messageOf(thrown) }] };
    }
  });
  const { setup } = options;
  // `withEngine` has reported it, and has not thrown.
  const hasTeardownFailed = setup !== undefined && checked.store && process.exitCode === EXIT.misuse;
  return hasTeardownFailed ? { ...checked, failures: [{ file: setup, message: 'the teardown failed.' }] } : checked;
}

/** A file that cannot be loaded does not keep the others from being checked. */
async function loadAll(files: readonly string[]): Promise<Checked> {
  const workflows = new Map<unknown, LoadedWorkflow>();
  const errors: Finding[] = [];
  const failures: Failure[] = [];
  const empty: string[] = [];
  const fail = (file: string, thrown: unknown): void => {
    report(thrown);
    failures.push({ file, message: messageOf(thrown) });
  };

  for (const file of files) {
    try {
      const loaded = await loadWorkflows(file);
      if (loaded.isEmpty) empty.push(file);
      for (const each of loaded.workflows) workflows.set(each.definition, each);
      errors.push(...loaded.errors);
    } catch (thrown) {
      fail(file, thrown);
    }
  }
  // A pattern such as src/*.ts also takes in services and types.
  if (workflows.size + errors.length === 0) for (const file of empty) fail(file, new CommandError(noWorkflowIn(file)));
  else if (empty.length > 0) complain(`no workflow in ${empty.join(', ')}.`);
  return { workflows: [...workflows.values()], errors, failures };
}

function warningsOf(workflows: readonly LoadedWorkflow[]): Finding[] {
  const declared = classInspector.classes.filter((type) => !classInspector.faults.has(type));
  const classes = [...declared, ...workflows.map(({ definition }) => definition)];
  return workflows.flatMap((workflow) =>
    findWarnings(workflow, classes).map((each) =>
      findingAt(workflow.locate(each.keys), 'warning', workflow.name, each),
    ),
  );
}
