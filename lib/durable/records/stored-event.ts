import type { Checkpoints, StoredPayload } from '../../checkpoint';
import { storableName } from '../storable-name';
import type { Claim } from '../store';
import { fingerprintOf } from './fingerprint';

/** An event with its payload as JSON. */
export interface StoredEvent extends StoredPayload {
  readonly event: string;
}

/** What a caller gave to `send` or `enqueue`, checked and copied at the call. */
export interface Submission {
  readonly stored: StoredEvent;
  readonly claim: Claim | undefined;
}

export function submissionOf(
  checkpoints: Checkpoints,
  event: string,
  payload: unknown,
  idempotencyKey: unknown,
): Submission {
  const stored = { event, ...checkpoints.savePayload(payload) };
  return { stored, claim: claimFor(idempotencyKey, stored) };
}

function claimFor(idempotencyKey: unknown, stored: StoredEvent): Claim | undefined {
  if (idempotencyKey === undefined) return undefined;
  return { key: storableName('idempotencyKey', idempotencyKey), fingerprint: fingerprintOf(stored.event, stored) };
}
