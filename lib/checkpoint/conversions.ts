import { WorkflowError } from '../errors/workflow-error';
import { builtInName } from '../values/built-in';
import { describeValue, quote } from '../values/describe-value';
import { hidesState } from '../values/hides-state';
import { isPlainObject, setOwn } from '../values/plain-object';
import { BIGINT, BUILT_INS, NUMBER, UNDEFINED, type Conversion } from './built-in-types';
import type { TypeNote } from './checkpoint';

/** How to keep instances of a class whose state is not in its own enumerable fields. */
export interface ClassCodec<T = object, Data = unknown> {
  readonly type: abstract new (...args: never) => T;
  /** May give anything that a checkpoint can hold. */
  encode(value: T): Data;
  decode(data: Data): T;
}

/**
 * The classes that contexts may hold, by the name that checkpoints store. A bare class is kept by its fields, and
 * comes back without its constructor being run.
 *
 * @example
 * new Engine({ classes: { Money, URL: { type: URL, encode: String, decode: (href: string) => new URL(href) } } });
 */
export type Classes = Readonly<Record<string, (abstract new (...args: never) => object) | ClassCodec>>;

/** The conversions that one engine knows. */
export class Conversions {
  private readonly byPrototype = new Map<unknown, Conversion>();
  private readonly byNote = new Map<string, Conversion>();

  constructor(classes: Classes = {}) {
    if (!isPlainObject(classes)) {
      const message = `classes must be an object of classes by name, such as { Money }, got ${describeValue(classes)}.`;
      throw new WorkflowError('invalid_argument', message);
    }
    const registered = Object.entries(classes).map(([name, entry]) => classConversion(name, entry));
    for (const [type, conversion] of registered) {
      this.byPrototype.set((type as { prototype: unknown }).prototype, conversion);
      this.byNote.set(keyOf(conversion), conversion);
    }
    for (const conversion of [UNDEFINED, NUMBER, BIGINT, ...BUILT_INS.values()])
      this.byNote.set(keyOf(conversion), conversion);
  }

  /** For a value that is not JSON as it stands. */
  forValue(value: unknown): Conversion | undefined {
    if (typeof value === 'object' && value !== null) {
      return this.byPrototype.get(Object.getPrototypeOf(value)) ?? BUILT_INS.get(builtInName(value));
    }
    return value === undefined
      ? UNDEFINED
      : typeof value === 'number'
        ? NUMBER
        : typeof value === 'bigint'
          ? BIGINT
          : undefined;
  }

  forNote(note: TypeNote): Conversion | undefined {
    return this.byNote.get(keyOf(note));
  }
}

function keyOf({ type, name = '' }: Pick<TypeNote, 'type' | 'name'>): string {
  return `${type} ${name}`;
}

function classConversion(name: string, entry: Classes[string]): readonly [object, Conversion] {
  const codec = typeof entry === 'function' ? byFields(name, entry) : entry;
  const { type, encode, decode } = Object(codec) as Record<string, unknown>;
  if (
    [type, encode, decode].some((part) => typeof part !== 'function') ||
    !Object.hasOwn(type as object, 'prototype')
  ) {
    const message = `classes.${name} must be a class, or { type, encode, decode }, got ${describeValue(entry)}.`;
    throw new WorkflowError('invalid_argument', message);
  }
  return [
    codec.type,
    { type: 'class', name, encode: (value: object) => codec.encode(value), decode: (data) => codec.decode(data) },
  ];
}

function byFields(name: string, type: abstract new (...args: never) => object): ClassCodec {
  if (hidesState(type)) {
    const message = `The class ${quote(name)} has data that is not in its public fields. Register it as { type, encode, decode }.`;
    throw new WorkflowError('invalid_argument', message);
  }
  return {
    type,
    encode: (value) => ({ ...value }),
    decode(fields) {
      if (!isPlainObject(fields)) throw new Error('expected an object of fields.');
      const value = Object.create(type.prototype as object) as object;
      for (const [key, field] of Object.entries(fields)) setOwn(value, key, field);
      return value;
    },
  };
}
