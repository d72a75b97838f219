import type { Reference } from '../../definition/check/place';
import type { Spec } from '../../definition/spec';
import type { Migration } from '../../execution/saved-execution';
import type { PayloadClass } from '../types/options';
import { inspector } from './inspector';
import { readClass } from './read-class';

/** A property that the container fills. */
export interface Slot {
  /** The `use` option. */
  readonly token: unknown;
  readonly declaredType: unknown;
  /** The base's method that the property overrides, which must not pass for the property's value. */
  readonly overrides: unknown;
}

/** What a class holds that a spec cannot, each under the name by which the spec refers to it. */
export interface Bindings {
  readonly slots: Map<string, Slot>;
  readonly payloads: Map<string, PayloadClass>;
  readonly flows: Map<string, object>;
  /** Only those that JSON cannot hold, such as a `Map`. */
  readonly memos: Map<string, unknown>;
  readonly migrations: Map<string, Migration>;
}

/** A class, read. */
export interface ClassDefinition {
  readonly spec: Spec;
  readonly references: readonly Reference[];
  readonly bindings: Bindings;
  readonly field: string;
  readonly enabled: boolean | (() => boolean);
}

export type AnyClass = abstract new (...args: never) => object;

const definitions = new WeakMap<object, ClassDefinition>();

/** Throws a `DefinitionError` with all that is wrong with the class. */
export function classDefinitionOf(type: AnyClass): ClassDefinition {
  const known = definitions.get(type);
  if (known !== undefined) return known;
  const { classDefinition, error } = readClass(type);
  // A faulty class is never kept, so even one that was excused throws when it is used.
  if (error === undefined) definitions.set(type, classDefinition);
  else if (!inspector?.excuses(type, error)) throw error;
  return classDefinition;
}
