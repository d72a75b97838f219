import type { Checkpoints, StoredPayload } from '../../checkpoint';
import { storableName } from '../storable-name';
import type { Claim } from '../store';
import { fingerprintOf } from './fingerprint';
import { withoutSecrets } from './without-secrets';

/** An event with its payload as JSON. */
export interface StoredEvent extends StoredPayload {
  readonly event: string;
}

/** What a caller gave to `send` or `enqueue`, checked and copied at the call. */
export interface Submission {
  readonly stored: StoredEvent;
  /** The same without its secrets. The claim is made of this, since a digest gives a password away to whoever guesses. */
  readonly logged: StoredEvent;
  readonly claim: Claim | undefined;
  /** Who sent it in the console. */
  readonly by?: string;
  /** Is shown the id of the very row that the event would run on, and may throw. */
  readonly check?: (row: { readonly id: number }) => void;
}

export function submissionOf(
  checkpoints: Checkpoints,
  event: string,
  payload: unknown,
  idempotencyKey: unknown,
  secret: readonly string[],
): Submission {
  const stored = { event, ...checkpoints.savePayload(payload) };
  const logged = withoutSecrets(stored, secret);
  return { stored, logged, claim: claimFor(idempotencyKey, logged) };
}

function claimFor(idempotencyKey: unknown, stored: StoredEvent): Claim | undefined {
  if (idempotencyKey === undefined) return undefined;
  return { key: storableName('idempotencyKey', idempotencyKey), fingerprint: fingerprintOf(stored.event, stored) };
}
