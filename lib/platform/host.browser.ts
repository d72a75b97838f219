import type { AsyncStorage, BuiltInTests, Hash } from './host';
import { sha256 } from './sha256';

const tagged =
  (name: string) =>
  (value: unknown): boolean =>
    Object.prototype.toString.call(value) === `[object ${name}]`;

export const builtInTests: BuiltInTests = {
  isDate: tagged('Date'),
  isMap: tagged('Map'),
  isSet: tagged('Set'),
  isRegExp: tagged('RegExp'),
  isArrayBuffer: tagged('ArrayBuffer'),
  isDataView: tagged('DataView'),
  isTypedArray: (value) => ArrayBuffer.isView(value) && !builtInTests.isDataView(value),
};

/** Some pages and edge runtimes have one. */
export const NodeBuffer: typeof Buffer | undefined = globalThis.Buffer;

export const Decoder = TextDecoder;

export function byteLength(text: string | Uint8Array): number {
  return (typeof text === 'string' ? new TextEncoder().encode(text) : text).byteLength;
}

export function toBase64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}

export function fromBase64(text: string): Uint8Array {
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}

/** `crypto.randomUUID` is missing on a page that is not served over HTTPS. */
export function randomUUID(): string {
  return 'xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx'.replace(/[xy]/g, (place) => {
    const [byte = 0] = crypto.getRandomValues(new Uint8Array(1));
    return (place === 'x' ? byte % 16 : 8 + (byte % 4)).toString(16);
  });
}

export function newSha256(text = ''): Hash {
  return { update: (more) => newSha256(text + more), digest: () => sha256(new TextEncoder().encode(text)) };
}

/** Enough for a wizard's answers, which hold no cycles. */
export function isDeepEqual(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
  if (a instanceof Date) return Object.is(+a, +b);
  const membersOf = (each: object): Map<string, unknown> =>
    new Map(Object.entries(Symbol.iterator in each ? [...(each as [])] : each));
  const [left, right] = [membersOf(a), membersOf(b)];
  return (
    left.size === right.size && [...left].every(([key, value]) => right.has(key) && isDeepEqual(value, right.get(key)))
  );
}

export function emitWarning(message: string, name: string): void {
  console.warn(`${name}: ${message}`);
}

/** A browser does not warn of many. */
export function allowManyListeners(): void {}

/** A browser cannot follow a call past an `await`, so the store lasts only until the first. */
export function newAsyncStorage<T>(): AsyncStorage<T> {
  let current: T | undefined;
  return {
    run(store, work, ...args) {
      const outer = current;
      current = store;
      try {
        return work(...(args as never[]));
      } finally {
        current = outer;
      }
    },
    getStore: () => current,
    disable() {},
  };
}
