import { isDate, isMap, isSet } from './built-in';
import { isPlainObject } from './plain-object';

function refuse(): never {
  throw new TypeError('Cannot change a frozen context. Return the change from the handler instead.');
}

// Spelled out, since under fake timers `Date.prototype` has none of its own.
const DATE_SETTERS = ['FullYear', 'Month', 'Date', 'Hours', 'Minutes', 'Seconds', 'Milliseconds']
  .flatMap((part) => [`set${part}`, `setUTC${part}`])
  .concat('setTime', 'setYear');

/** `Object.freeze` does not stop changes to the contents of these. */
function mutatorsOf(value: object): string[] {
  if (isMap(value)) return ['set', 'delete', 'clear'];
  if (isSet(value)) return ['add', 'delete', 'clear'];
  return isDate(value) ? DATE_SETTERS : [];
}

/** Bytes cannot be frozen, and are left as they are. */
export function deepFreeze<T>(root: T): T {
  const open = new Set<object>();
  const add = (value: unknown): void => {
    if (typeof value === 'object' && value !== null && !ArrayBuffer.isView(value)) open.add(value);
  };
  add(root);
  for (const value of open) {
    const mutators = Array.isArray(value) || isPlainObject(value) ? [] : mutatorsOf(value);
    if (Object.isExtensible(value)) for (const name of mutators) Object.defineProperty(value, name, { value: refuse });
    Object.freeze(value);
    Object.values(value).forEach(add);
    if (mutators.length > 0 && (isMap(value) || isSet(value))) value.forEach(add);
  }
  return root;
}
