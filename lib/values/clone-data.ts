import { hidesState } from './hides-state';
import { isPlainObject, setOwn } from './plain-object';

/**
 * A deep copy that, unlike `structuredClone`, keeps the classes of objects. What cannot be copied from outside is
 * shared: functions, and instances with hidden state, such as a `URL`.
 */
export function cloneData<T>(value: T, copies = new Map<object, unknown>()): T {
  if (typeof value !== 'object' || value === null) return value;
  if (copies.has(value)) return copies.get(value) as T;
  if (Buffer.isBuffer(value)) return Buffer.from(value) as T;
  const type: unknown = value.constructor;
  if (type === Date || type === RegExp || type === ArrayBuffer || ArrayBuffer.isView(value))
    return structuredClone(value);

  const clone = (inner: unknown): unknown => cloneData(inner, copies);
  const keep = <Copy>(copy: Copy): Copy => (copies.set(value, copy), copy);
  if (Array.isArray(value) && Array.isArray(Object.getPrototypeOf(value))) {
    const copy = keep<unknown[]>([]);
    for (const item of value) copy.push(clone(item));
  } else if (value instanceof Map && type === Map) {
    const copy = keep(new Map());
    for (const [key, item] of value) copy.set(clone(key), clone(item));
  } else if (value instanceof Set && type === Set) {
    const copy = keep(new Set());
    for (const item of value) copy.add(clone(item));
  } else if (isPlainObject(value) || !hidesState(type)) {
    const copy = keep(Object.create(Object.getPrototypeOf(value) as object | null) as object);
    for (const [key, item] of Object.entries(value)) setOwn(copy, key, clone(item));
  } else keep(value);
  return copies.get(value) as T;
}
