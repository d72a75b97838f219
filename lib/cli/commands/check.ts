import type { Command } from 'commander';
import { messageOf } from '../../values/thrown';
import { CommandError, EXIT } from '../command-error';
import { raiseExitCode, report } from '../exit';
import { findingAt, formatFinding, inReadingOrder, type Finding } from '../finding';
import { classInspector } from '../load/class-inspector';
import { loadWorkflows, noWorkflowIn, type LoadedWorkflow } from '../load/load-workflows';
import { complain, print, printJson } from '../output';
import { findWarnings } from '../warnings/find-warnings';

interface CheckOptions {
  readonly strict?: boolean;
  readonly json?: boolean;
}

export function addCheck(program: Command): void {
  program
    .command('check')
    .description('report the errors and warnings of every workflow in the files')
    .argument('<files...>')
    .option('--strict', 'fail on warnings too')
    .option('--json', 'print the report as JSON')
    .action(check);
}

async function check(files: readonly string[], { strict, json }: CheckOptions): Promise<void> {
  const { workflows, errors, failures } = await loadAll([...new Set(files)]);
  const findings = inReadingOrder([...errors, ...warningsOf(workflows)]);
  const errorCount = findings.filter(({ severity }) => severity === 'error').length;
  const warningCount = findings.length - errorCount;
  const isFaulty = errorCount > 0 || (strict === true && warningCount > 0);
  if (isFaulty) raiseExitCode(EXIT.findings);

  if (json) {
    const ok = !isFaulty && failures.length === 0;
    await printJson({ ok, errors: errorCount, warnings: warningCount, findings, failures }, 2);
  } else if (findings.length > 0) {
    const summary = `${count(errorCount, 'error')}, ${count(warningCount, 'warning')}.`;
    await print([...findings.map(formatFinding), summary, ''].join('\n'));
  } else if (workflows.length > 0) {
    await print(`No problems in ${count(workflows.length, 'workflow')}.\n`);
  }
}

/** A file that cannot be loaded does not keep the others from being checked. */
async function loadAll(files: readonly string[]): Promise<{
  workflows: LoadedWorkflow[];
  errors: Finding[];
  failures: { file: string; message: string }[];
}> {
  const workflows = new Map<unknown, LoadedWorkflow>();
  const errors: Finding[] = [];
  const failures: { file: string; message: string }[] = [];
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

function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}
