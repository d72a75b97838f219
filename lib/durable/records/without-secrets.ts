import type { StoredPayload, TypeNote } from '../../checkpoint';
import { omitSecrets, pathsOf, type SecretPath } from '../../core';

/** An event as the log and the idempotency keys know it: without its secret fields, and without the notes on them. */
export function withoutSecrets<Stored extends StoredPayload>(stored: Stored, fields: readonly string[]): Stored {
  if (fields.length === 0) return stored;
  const notes = stored.types ?? [];
  const secrets = pathsOf(fields);
  // The stored form of a map or a registered class has keys of its own, so one that may hold a secret goes whole.
  const holders = notes.map(keysOf).filter((keys) => secrets.some((path) => startsWith(path, keys)));
  const omitted = [...secrets, ...new Map(holders.map((keys) => [JSON.stringify(keys), keys])).values()];
  const payload = omitSecrets(stored.payload, omitted);
  const types = notes.filter(({ path }) => path.reduce(valueAt, { payload }) !== undefined);
  return { ...stored, payload, types: types.length > 0 ? types : undefined };
}

function keysOf({ path }: TypeNote): SecretPath {
  return path.slice(1).filter((key) => typeof key === 'string');
}

function startsWith(path: SecretPath, start: SecretPath): boolean {
  return start.every((key, index) => path[index] === key);
}

function valueAt(holder: unknown, key: string | number): unknown {
  return (holder as Record<string | number, unknown> | null | undefined)?.[key];
}
