import { builtInTests as types, NodeBuffer } from '../platform/host';

// `instanceof` alone misses the values of another realm, such as a Jest sandbox, and `types` alone misses a proxy.
export const isDate = (value: unknown): value is Date => value instanceof Date || types.isDate(value);
export const isMap = (value: unknown): value is Map<unknown, unknown> => value instanceof Map || types.isMap(value);
export const isSet = (value: unknown): value is Set<unknown> => value instanceof Set || types.isSet(value);

/**
 * The name of the built-in class that a value is, whichever realm or fake clock made it. A user's subclass has none,
 * since a copy of the built-in would lack what the subclass adds.
 */
export function builtInName(value: object): string | undefined {
  if (Object.getPrototypeOf(value) === NodeBuffer?.prototype) return 'Buffer';
  const name = baseName(value);
  if (name === undefined) return undefined;

  const prototypes: object[] = [];
  for (let each: unknown = value; (each = Object.getPrototypeOf(each)) !== null;) prototypes.push(each as object);
  // The chain ends in the built-in and `Object`. Typed arrays have a common base between the two.
  const subclasses = prototypes.slice(0, types.isTypedArray(value) ? -3 : -2);
  if (subclasses.length === 0) return name;

  // Fake timers put a subclass in the place of `Date`. It passes for the built-in, and adds nothing to it.
  const type = value.constructor as { name?: string } | undefined;
  const passesForIt = type?.name === name || type === Reflect.get(globalThis, name);
  const addsNothing = (each: object): boolean => Reflect.ownKeys(each).every((key) => key === 'constructor');
  return passesForIt && subclasses.every(addsNothing) && Object.keys(value).length === 0 ? name : undefined;
}

function baseName(value: object): string | undefined {
  if (isDate(value)) return 'Date';
  if (isMap(value)) return 'Map';
  if (isSet(value)) return 'Set';
  if (types.isTypedArray(value)) return (value as Uint8Array)[Symbol.toStringTag];
  if (types.isArrayBuffer(value)) return 'ArrayBuffer';
  if (types.isDataView(value)) return 'DataView';
  return types.isRegExp(value) ? 'RegExp' : undefined;
}
