import type { Keys } from '../errors/problem';

/** Turns a place in a flat spec into the place where its author wrote that. */
export type ToWritten = (keys: Keys) => Keys;

/** For each spec that was flattened. It is kept beside the spec, which stays plain data. */
export const writtenKeys = new WeakMap<object, ToWritten>();
