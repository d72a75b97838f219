import { WorkflowError } from '../errors/workflow-error';
import { describeValue } from '../values/describe-value';

export function notAWorkflow(given: unknown): WorkflowError {
  return new WorkflowError('invalid_argument', `Expected a workflow class or a spec, got ${describeValue(given)}.`);
}
