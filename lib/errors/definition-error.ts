import { pathOf, type Problem } from './problem';
import { WorkflowError } from './workflow-error';

/** A faulty class or spec, or a service that is missing. It lists every problem at once. */
export class DefinitionError extends WorkflowError {
  /** The class's name, or the spec's id. */
  readonly workflow: string;
  readonly problems: readonly Problem[];

  constructor(workflow: string, problems: readonly Problem[], cause?: unknown) {
    const lines = problems.map((problem) => `${subjectOf(workflow, problem)}: ${problem.message}`);
    const heading = lines.length === 1 ? [] : [`${workflow} has ${lines.length} problems:`];
    super('invalid_definition', [...heading, ...lines].join('\n  '), { cause });
    this.workflow = workflow;
    this.problems = problems;
  }

  static {
    this.prototype.name = 'DefinitionError';
  }
}

/** `Order.pay.to`: states and events read as the members that they are in a class. */
function subjectOf(workflow: string, { keys, line }: Problem): string {
  const isMember = keys.length > 1 && ['states', 'transitions', 'members'].includes(String(keys[0]));
  const path = pathOf(isMember ? keys.slice(1) : keys);
  if (line !== undefined) return [workflow, `line ${line}`, ...(keys.length > 0 ? [pathOf(keys)] : [])].join(', ');
  return path === '' || path.startsWith('[') ? workflow + path : `${workflow}.${path}`;
}
