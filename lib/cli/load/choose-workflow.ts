import { Option } from 'commander';
import { classDefinitionOf } from '../../dsl/reader/class-definition';
import { isWorkflowClass } from '../../dsl/workflow';
import { quote } from '../../values/describe-value';
import { suggest } from '../../values/suggest';
import { CommandError, EXIT } from '../command-error';
import { formatFinding, inReadingOrder, type Finding } from '../finding';
import { childrenOf } from './class-children';
import { loadWorkflows, noWorkflowIn, type LoadedWorkflow } from './load-workflows';

export function workflowOption(): Option {
  return new Option('-w, --workflow <name>', 'the id or class name, where the file exports several');
}

/** The workflows of a file, for a command that cannot go on with none, or with a faulty one. */
export async function validWorkflows(file: string): Promise<readonly LoadedWorkflow[]> {
  const { workflows, errors, isEmpty } = await loadWorkflows(file);
  if (isEmpty) throw new CommandError(noWorkflowIn(file));
  requireNoErrors(file, errors);
  return workflows;
}

export function requireNoErrors(file: string, errors: readonly Finding[]): void {
  if (errors.length === 0) return;
  const lines = inReadingOrder(errors).map(formatFinding);
  throw new CommandError([`${file} has definition errors:`, ...lines].join('\n'), undefined, EXIT.findings);
}

/** The workflow that `--workflow` names. Without it, the only one, not counting another's flows and children. */
export async function chooseWorkflow(file: string, wanted: string | undefined): Promise<LoadedWorkflow> {
  return chooseAmong(await validWorkflows(file), file, wanted);
}

export function chooseAmong(all: readonly LoadedWorkflow[], file: string, wanted: string | undefined): LoadedWorkflow {
  const included = all.flatMap(({ definition }) =>
    isWorkflowClass(definition)
      ? [
          ...classDefinitionOf(definition).bindings.flows.values(),
          ...childrenOf(definition).filter((child) => child !== definition),
        ]
      : [],
  );
  const byName = all.filter(({ name }) => name === wanted);
  const byId = all.filter(({ spec }) => spec.id === wanted);
  const outermost = all.filter(({ definition }) => !included.includes(definition));
  const [chosen, another] = wanted === undefined ? outermost : byName.length > 0 ? byName : byId;
  if (chosen !== undefined && another === undefined) return chosen;

  const list = all.map(({ name, spec }) => (name === spec.id ? name : `${name} (${spec.id})`)).join(', ');
  if (wanted === undefined || chosen !== undefined) {
    throw new CommandError(`${file} exports several workflows. Choose one with --workflow: ${list}.`);
  }
  const hint = suggest(
    wanted,
    all.flatMap(({ name, spec }) => [name, spec.id]),
  );
  throw new CommandError(`${file} has no workflow ${quote(wanted)}.${hint} It has ${list}.`);
}
