import { isClassless, isPlainObject, setOwn } from './plain-object';

/** Whether a handler's result is a change to the context: a plain object, or an instance of the context's own class. */
export function isPatchFor(context: object, value: unknown): value is object {
  if (isPlainObject(value)) return true;
  if (typeof value !== 'object' || value === null || isPlainObject(context)) return false;
  // By prototype, since `constructor` may be one of the context's fields.
  return Object.prototype.isPrototypeOf.call(Object.getPrototypeOf(context), value);
}

/** A shallow merge into a new object of the context's class. It runs no setter, so no key can change a prototype. */
export function mergeContext(context: object, patch: object, isPlain = isClassless(context)): object {
  return isPlain ? { ...context, ...patch } : mergeInstance(context, patch);
}

function mergeInstance(context: object, patch: object): object {
  const merged = Object.create(Object.getPrototypeOf(context) as object) as object;
  for (const [key, value] of Object.entries({ ...context, ...patch })) setOwn(merged, key, value);
  return merged;
}
