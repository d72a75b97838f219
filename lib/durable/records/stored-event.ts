import type { Checkpoints, StoredPayload } from '../../checkpoint';
import { digest } from '../../values/digest';
import { isPlainObject } from '../../values/plain-object';
import { storableName } from '../storable-name';
import type { Claim } from '../store';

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

/** Neither the order of an object's keys nor a field that is `undefined` makes another payload. */
function claimFor(idempotencyKey: unknown, { event, payload, types = [] }: StoredEvent): Claim | undefined {
  if (idempotencyKey === undefined) return undefined;
  const key = storableName('idempotencyKey', idempotencyKey);
  const noted = new Map(types.map(({ path, type, name = '' }) => [JSON.stringify(path), type + name]));
  const canonical = (value: unknown, path: readonly (string | number)[]): unknown => {
    const type = noted.size === 0 ? undefined : noted.get(JSON.stringify(path));
    if (type === 'undefined') return undefined;
    if (Array.isArray(value)) return [type ?? 'list', value.map((item, index) => canonical(item, [...path, index]))];
    if (!isPlainObject(value)) return type === undefined ? value : [type, value];
    const fields = Object.keys(value)
      .sort()
      .map((field) => [field, canonical(value[field], [...path, field])]);
    return [type ?? 'object', fields.filter(([, inner]) => inner !== undefined)];
  };
  return { key, fingerprint: digest(payload === undefined ? [event] : [event, canonical(payload, ['payload'])]) };
}
