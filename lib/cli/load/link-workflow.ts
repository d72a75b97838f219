import { isWorkflowClass, type Definition } from '../../dsl/workflow';
import type { Engine } from '../../engine/engine';
import { DefinitionError } from '../../errors/definition-error';
import type { Keys } from '../../errors/problem';
import { quote } from '../../values/describe-value';
import { messageOf } from '../../values/thrown';
import { CommandError } from '../command-error';
import { findingAt, formatFinding, formatLocation, type Location } from '../finding';
import { locateInClass } from '../locate/locate-in-class';
import { complain } from '../output';
import type { LoadedWorkflow } from './load-workflows';

/**
 * The wanted workflows and their children, each once. A file may export a flow for other uses beside its machines, so
 * there a flow that cannot be linked is left out, with a note that begins with `leftOut`.
 */
export function linkForRunner(
  engine: Engine,
  wanted: readonly LoadedWorkflow[],
  exported: readonly LoadedWorkflow[],
  leftOut: string,
): LoadedWorkflow[] {
  const hasMachine = wanted.some(({ spec }) => spec.profile !== 'flow');
  const linked = wanted.flatMap((workflow) => {
    try {
      return linkWorkflow(engine, workflow, exported);
    } catch (thrown) {
      if (!hasMachine || workflow.spec.profile !== 'flow') throw thrown;
      complain(`${leftOut} the flow ${quote(workflow.spec.id)}. ${messageOf(thrown)}`);
      return [];
    }
  });
  return [...workflowsById(linked).values()];
}

/** Refuses two workflows with one id, as a runner does, but says where they are. */
export function workflowsById(workflows: readonly LoadedWorkflow[]): Map<string, LoadedWorkflow> {
  const byId = new Map<string, LoadedWorkflow>();
  for (const workflow of workflows) {
    const { id } = workflow.spec;
    const other = byId.get(id) ?? workflow;
    if (other.definition !== workflow.definition) {
      const places = [other, workflow].map((each) => formatLocation(each.locate(['id'])));
      throw new CommandError(
        `two workflows have the id ${quote(id)}, at ${places.join(' and at ')}. Leave one out, or rename it.`,
      );
    }
    byId.set(id, other);
  }
  return byId;
}

/**
 * Links a workflow, its children and theirs, and gives them all. One of `standIns` takes the place of a child that has
 * its id, as it does on a runner.
 */
export function linkWorkflow(
  engine: Engine,
  root: LoadedWorkflow,
  standIns: readonly LoadedWorkflow[] = [],
): LoadedWorkflow[] {
  const all = new Map([[root.definition, root]]);
  for (const workflow of all.values()) {
    for (const definition of linkAlone(engine, workflow)) {
      const { spec, label: name } = engine.core.linker.compile(definition);
      const locate = (keys: Keys): Location =>
        (isWorkflowClass(definition) ? locateInClass(definition, keys) : undefined) ?? workflow.locate([]);
      const child = standIns.find((each) => each.spec.id === spec.id) ?? { definition, spec, name, locate };
      if (!all.has(child.definition)) all.set(child.definition, child);
    }
  }
  return [...all.values()];
}

/** Gives the workflow's children, or says where each service that is missing is asked for. */
function linkAlone({ core: { linker } }: Engine, workflow: LoadedWorkflow): Definition[] {
  try {
    return linker.programFor(linker.compile(workflow.definition)).children.map((each) => each.definition as Definition);
  } catch (cause) {
    if (!(cause instanceof DefinitionError) || !cause.problems.some(({ code }) => code === 'missing_service'))
      throw cause;
    const { name } = workflow;
    const lines = cause.problems.map((each) =>
      formatFinding(findingAt(workflow.locate(each.keys), 'error', name, each)),
    );
    const heading = `${name} lacks services. Register them in a module, and name it with --setup.`;
    throw new CommandError([heading, ...lines].join('\n'), { cause });
  }
}
