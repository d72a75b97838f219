import { builtInName } from './built-in';
import { hidesState } from './hides-state';
import { isClassless, isPlainArray, setOwn } from './plain-object';

type Clone = (value: unknown) => unknown;

/**
 * A deep copy that, unlike `structuredClone`, keeps the classes of objects. What cannot be copied from outside is
 * shared: functions, and instances with hidden state, such as a `URL`. An object that is held twice is copied once.
 */
export function cloneData<T>(root: T, onCopy?: (value: object, copy: object) => void): T {
  if (typeof root !== 'object' || root === null) return root;
  const copies = new Map<object, object>();
  const clone: Clone = (value) => {
    if (typeof value !== 'object' || value === null) return value;
    let copy = copies.get(value);
    if (copy === undefined) copies.set(value, (copy = startCopy(value)));
    return copy;
  };
  const result = clone(root) as T;
  // The loop also reaches what `clone` adds meanwhile, so no depth can overflow the stack.
  for (const [value, copy] of copies) if (copy !== value) fill(copy, value, clone);
  if (onCopy !== undefined) for (const [value, copy] of copies) onCopy(value, copy);
  return result;
}

/** An empty object of the value's kind, or the whole copy of a value that holds no others. */
function startCopy(value: object): object {
  if (isPlainArray(value)) return new Array<unknown>(value.length);
  const name = isClassless(value) ? 'Object' : builtInName(value);
  switch (name) {
    case undefined:
    case 'Object':
      if (name === undefined && hidesState(value.constructor)) return value;
      return Object.create(Object.getPrototypeOf(value) as object | null) as object;
    case 'Map':
      return new Map();
    case 'Set':
      return new Set();
    case 'Date':
      return new Date((value as Date).getTime());
    case 'Buffer':
      return Buffer.from(value as Buffer);
    case 'RegExp':
      return new RegExp(value as RegExp);
    // Jest's jsdom has no `structuredClone`.
    case 'DataView': {
      const { buffer, byteOffset, byteLength } = value as DataView;
      return new DataView(buffer.slice(0), byteOffset, byteLength);
    }
    default:
      return (value as Uint8Array | ArrayBuffer).slice(0);
  }
}

function fill(copy: object, value: object, clone: Clone): void {
  if (Array.isArray(copy)) fillArray(copy, value as unknown[], clone);
  else if (isClassless(copy)) fillFields(copy, value, clone);
  else if (copy instanceof Map) (value as typeof copy).forEach((item, key) => copy.set(clone(key), clone(item)));
  else if (copy instanceof Set) (value as typeof copy).forEach((item) => copy.add(clone(item)));
  else if (builtInName(copy) === undefined) {
    fillFields(copy, value, clone);
    // A class may keep its state under symbols, or in properties that are not enumerable.
    for (const key of Reflect.ownKeys(value)) {
      if (!Object.hasOwn(copy, key))
        Object.defineProperty(copy, key, Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor);
    }
  }
}

function fillArray(copy: unknown[], array: readonly unknown[], clone: Clone): void {
  let index = 0;
  for (; index < array.length && index in array; index++) copy[index] = clone(array[index]);
  // An array with holes can be billions long, and hold next to nothing.
  if (index < array.length) fillFields(copy, array, clone);
}

function fillFields(copy: object, value: object, clone: Clone): void {
  for (const [key, item] of Object.entries(value)) setOwn(copy, key, clone(item));
}
