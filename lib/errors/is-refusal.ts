import type { ErrorCode, WorkflowError } from './workflow-error';

const REFUSALS: readonly ErrorCode[] = ['unknown_event', 'not_allowed', 'guard_rejected', 'invalid_payload'];

/** Whether an error is the workflow's answer to an event. Any other may pass, so that a further try is worth making. */
export function isRefusal(error: WorkflowError): boolean {
  return REFUSALS.includes(error.code) || 'reason' in error;
}
