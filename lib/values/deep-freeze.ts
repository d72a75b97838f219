function refuse(): never {
  throw new TypeError('Cannot change a frozen context. Return the change from the handler instead.');
}

/** `Object.freeze` does not stop changes to the contents of these. */
function mutatorsOf(value: object): string[] {
  if (value instanceof Map) return ['set', 'delete', 'clear'];
  if (value instanceof Set) return ['add', 'delete', 'clear'];
  return value instanceof Date
    ? Object.getOwnPropertyNames(Date.prototype).filter((name) => name.startsWith('set'))
    : [];
}

/** Bytes cannot be frozen, and are left as they are. */
export function deepFreeze<T>(root: T): T {
  const open = new Set<unknown>([root]);
  for (const value of open) {
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) continue;
    if (Object.isExtensible(value)) {
      for (const name of mutatorsOf(value)) Object.defineProperty(value, name, { value: refuse });
    }
    Object.freeze(value);
    for (const inner of Object.values(value)) open.add(inner);
    if (value instanceof Map || value instanceof Set) value.forEach((inner: unknown) => open.add(inner));
  }
  return root;
}
