// What the library needs of Node, beyond the language. The browser build has host.browser.ts in its place.

/** Tests for built-in classes that also hold for the values of another realm, such as a Jest sandbox. */
export interface BuiltInTests {
  isDate(value: unknown): boolean;
  isMap(value: unknown): boolean;
  isSet(value: unknown): boolean;
  isRegExp(value: unknown): boolean;
  isArrayBuffer(value: unknown): boolean;
  isDataView(value: unknown): boolean;
  isTypedArray(value: unknown): boolean;
}

export const builtInTests: BuiltInTests = process.getBuiltinModule('node:util').types;

export const NodeBuffer: typeof Buffer | undefined = Buffer;

/** Jest's jsdom has no such global. */
export const Decoder: typeof TextDecoder = process.getBuiltinModule('node:util').TextDecoder;

export function byteLength(text: string | Uint8Array): number {
  return Buffer.byteLength(text);
}

export function toBase64(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('base64');
}

export function fromBase64(text: string): Uint8Array {
  return Buffer.from(text, 'base64');
}

export function randomUUID(): string {
  return crypto.randomUUID();
}

export interface Hash {
  update(text: string): Hash;
  digest(encoding: 'hex'): string;
}

export function newSha256(): Hash {
  return process.getBuiltinModule('node:crypto').createHash('sha256');
}

export function isDeepEqual(a: unknown, b: unknown): boolean {
  return process.getBuiltinModule('node:util').isDeepStrictEqual(a, b);
}

export function emitWarning(message: string, name: string): void {
  process.emitWarning(message, name);
}

export function allowManyListeners(signal: AbortSignal): void {
  try {
    process.getBuiltinModule('node:events').setMaxListeners(0, signal);
  } catch {
    // Node refuses the signal of a test's jsdom, which has no limit anyway.
  }
}

export interface AsyncStorage<T> {
  run(store: T, work: (...args: never[]) => unknown, ...args: unknown[]): unknown;
  getStore(): T | undefined;
  disable(): void;
}

export function newAsyncStorage<T>(): AsyncStorage<T> {
  return new (process.getBuiltinModule('node:async_hooks').AsyncLocalStorage<T>)();
}
