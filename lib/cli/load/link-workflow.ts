import type { Engine } from '../../engine/engine';
import { DefinitionError } from '../../errors/definition-error';
import { CommandError } from '../command-error';
import { findingAt, formatFinding } from '../finding';
import type { LoadedWorkflow } from './load-workflows';

/** Links a workflow, and says where each service that is missing is asked for. */
export function linkWorkflow(engine: Engine, workflow: LoadedWorkflow): void {
  try {
    engine.link(workflow.definition);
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
