import { fromBase64, NodeBuffer, toBase64 } from '../platform/host';

/** How one kind of value becomes something simpler, and comes back. `decode` throws on what `encode` cannot have made. */
export interface Conversion {
  readonly type: string;
  readonly name?: string;
  /** The least size of the encoded value, where that is known before encoding it. */
  leastSize?(value: unknown): number;
  encode(value: unknown): unknown;
  decode(data: unknown): unknown;
}

function expect<T>(data: unknown, isRight: boolean): T {
  if (isRight) return data as T;
  throw new Error('the value does not have that form.');
}

const text = (data: unknown, pattern: RegExp): string => expect(data, typeof data === 'string' && pattern.test(data));

export const UNDEFINED: Conversion = {
  type: 'undefined',
  encode: () => null,
  decode: (data) => void expect(data, data === null),
};

/** The numbers that JSON would turn into `null` or `0`. */
export const NUMBER: Conversion = {
  type: 'number',
  encode: (value: number) => (value === 0 ? '-0' : String(value)),
  decode: (data) => Number(text(data, /^(NaN|-?Infinity|-0)$/)),
};

/** For an instance that need not come back as one, and so gets no note. */
export const TO_PLAIN: Conversion = { type: '', encode: (value: object) => ({ ...value }), decode: (data) => data };

export const BIGINT: Conversion = { type: 'bigint', encode: String, decode: (data) => BigInt(text(data, /^-?\d+$/)) };

/** Decoding would drop a stray last character in silence. */
const base64 = (data: unknown): Uint8Array =>
  fromBase64(expect<string>(data, text(data, /^[A-Za-z0-9+/]*={0,2}$/).length % 4 === 0));

function bytes(type: string, from: (buffer: ArrayBuffer) => unknown): Conversion {
  return {
    type,
    leastSize: (value: ArrayBuffer | ArrayBufferView) => value.byteLength,
    encode: (value: ArrayBuffer | ArrayBufferView) =>
      toBase64(
        ArrayBuffer.isView(value)
          ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
          : new Uint8Array(value),
      ),
    // Copied, since a small Buffer is a view of a pool that others share.
    decode: (data) => from(new Uint8Array(base64(data)).buffer),
  };
}

// Named in text, since the names are stored.
const VIEWS = { Uint8Array, Uint8ClampedArray, Int8Array, Uint16Array, Int16Array, Uint32Array, Int32Array };
const WIDE_VIEWS = { Float32Array, Float64Array, BigInt64Array, BigUint64Array, DataView };

const CLASSES: readonly Conversion[] = [
  {
    type: 'Date',
    encode: (date: Date) => date.toJSON(),
    decode(data) {
      // `Date` also parses other texts, by rules that differ between releases of Node and between time zones.
      const date = new Date(typeof data === 'string' ? data : NaN);
      return expect(date, date.toJSON() === data);
    },
  },
  {
    type: 'Map',
    encode: (map: Map<unknown, unknown>) => [...map],
    decode: (data) =>
      new Map(
        expect<[unknown, unknown][]>(
          data,
          Array.isArray(data) && data.every((pair) => Array.isArray(pair) && pair.length === 2),
        ),
      ),
  },
  {
    type: 'Set',
    encode: (set: Set<unknown>) => [...set],
    decode: (data) => new Set(expect<[]>(data, Array.isArray(data))),
  },
  bytes('Buffer', (buffer) => NodeBuffer?.from(buffer) ?? new Uint8Array(buffer)),
  bytes('ArrayBuffer', (buffer) => buffer),
  ...Object.entries<new (buffer: ArrayBuffer) => unknown>({ ...VIEWS, ...WIDE_VIEWS }).map(([type, View]) =>
    bytes(type, (buffer) => new View(buffer)),
  ),
];

/** By `builtInName`. A subclass has none: it would come back as its base, so it needs registering. */
export const BUILT_INS: ReadonlyMap<string | undefined, Conversion> = new Map(CLASSES.map((each) => [each.type, each]));
