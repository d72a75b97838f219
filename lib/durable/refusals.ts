import { WorkflowError } from '../errors/workflow-error';
import { quote } from '../values/describe-value';
import type { Claim, ExecutionKey, PriorClaim } from './store';

export function nameOf({ executionId, workflow }: ExecutionKey): string {
  return `${quote(executionId)} of ${quote(workflow)}`;
}

export function unknownExecution(key: ExecutionKey): WorkflowError {
  return new WorkflowError('unknown_execution', `The tenant ${quote(key.tenantId)} has no execution ${nameOf(key)}.`);
}

export function alreadyStarted(key: ExecutionKey): WorkflowError {
  return new WorkflowError('already_started', `The execution ${nameOf(key)} has already been started.`);
}

export function requireSameEvent(claim: Claim, prior: PriorClaim): void {
  if (prior.fingerprint === claim.fingerprint) return;
  const message = `The idempotency key ${quote(claim.key)} has been used with another event or payload.`;
  throw new WorkflowError('idempotency_mismatch', message);
}
