export type PlainObject = Record<string, unknown>;

/** True for object literals, those of another realm (a Jest sandbox) included. */
export function isPlainObject(value: unknown): value is PlainObject {
  if (typeof value !== 'object' || value === null) return false;
  // Far cheaper than asking for the prototype, and every event that changes the context comes by here.
  return value.constructor === Object || isClassless(value);
}

/** Stricter than `isPlainObject`, which also takes an instance of a class whose prototype is an object literal. */
export function isClassless(value: unknown): value is PlainObject {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function isPlainArray(value: unknown): value is unknown[] {
  // Of all prototypes of arrays, only `Array.prototype` is an array itself, in any realm.
  return Array.isArray(value) && (value.constructor === Array || Array.isArray(Object.getPrototypeOf(value)));
}

/** Reads a user's key without mistaking an inherited member, such as `constructor`, for a value. */
export function getOwn<T>(record: Readonly<Record<string, T>> | undefined, key: string): T | undefined {
  return record !== undefined && Object.hasOwn(record, key) ? record[key] : undefined;
}

/** Writes a user's key without running a setter, so `__proto__` is a key like any other. */
export function setOwn(target: object, key: PropertyKey, value: unknown): void {
  Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

export function withoutUndefined<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
}
