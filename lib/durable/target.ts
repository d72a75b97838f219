import type { Definition } from '../dsl/workflow';
import { WorkflowError } from '../errors/workflow-error';
import type { StateNode } from '../statechart/state-node';
import type { RunnerContext, Target } from './runner-context';
import { storableName } from './storable-name';

/** The id of a workflow that the runner was opened with. */
export function workflowOf({ core, definitions }: RunnerContext, definition: unknown): string {
  const { ir, label } = core.linker.compile(definition);
  if (definitions.get(ir.id) === definition) return ir.id;
  throw new WorkflowError(
    'unknown_workflow',
    `${label} is not among the 'workflows' that this runner was opened with.`,
  );
}

export function targetOf(runner: RunnerContext, definition: unknown, tenantId: unknown, executionId: unknown): Target {
  const key = {
    executionId: storableName('executionId', executionId),
    workflow: workflowOf(runner, definition),
    tenantId: storableName('tenantId', runner.core.tenantFor(tenantId)),
  };
  return { key, definition: definition as Definition };
}

/** The states that an execution can be in. */
export function countedStatesOf({ core }: RunnerContext, definition: unknown): StateNode[] {
  return [...core.linker.compile(definition).chart.states.values()].filter(({ isHistory }) => !isHistory);
}

/** The runner's own workflow of the child's id, which may be a subclass of the one that the parent names. */
export function childWorkflowOf({ core, definitions }: RunnerContext, parent: string, child: unknown): Definition {
  const { ir, label } = core.linker.compile(child);
  const definition = definitions.get(ir.id);
  if (definition !== undefined) return definition;
  throw new WorkflowError(
    'unknown_workflow',
    `${parent} has the child ${label}, which is not among the runner's 'workflows'.`,
  );
}
