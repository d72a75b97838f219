import { cloneData } from '../../values/clone-data';
import type { PlainObject } from '../../values/plain-object';
import { checkKeys } from './check-keys';
import { FieldReport } from './field-report';

/** Plain data of no more values than this cannot be too deep, or have no end. */
const MOST_VALUES = 100;

/**
 * A checked copy of a payload for a schema, which may change or freeze what it is given, or pass it on to handlers.
 * Most payloads are a little plain data, and take one walk.
 */
export function copyInput(payload: unknown, event: string, sizeLimit: number): unknown {
  if (typeof payload !== 'object' || payload === null) return payload;
  const copy = shallowCopy(payload);
  if (copy !== undefined && copyChildren(copy, MOST_VALUES) >= 0) return copy;
  checkKeys(payload, new FieldReport(event), sizeLimit);
  return cloneData(payload);
}

function shallowCopy(value: object): PlainObject | undefined {
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Object.prototype) return { ...value };
  const isShortList = prototype === Array.prototype && (value as unknown[]).length <= MOST_VALUES;
  return isShortList ? ((value as unknown[]).slice() as never) : undefined;
}

/** Gives what is left of the allowance of values, which is below zero if the full check is needed. */
function copyChildren(copy: PlainObject, allowance: number): number {
  let left = allowance;
  for (const key in copy) {
    if (--left < 0 || key === '__proto__' || key === 'constructor') return -1;
    const child = copy[key];
    if (typeof child !== 'object' || child === null) continue;
    const inner = shallowCopy(child);
    if (inner === undefined) return -1;
    left = copyChildren((copy[key] = inner), left);
  }
  return left;
}
