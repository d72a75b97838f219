import type { Migration } from '../../execution/saved-execution';
import type { Schema } from '../types/schema';

/** A class whose instances are payloads. */
export type PayloadClass<Payload = object> = new (...args: never) => Payload;

/** A property that the container fills. */
export interface Slot {
  /** The `use` option. */
  readonly token: unknown;
  readonly declaredType: unknown;
  /** The base's method that the property overrides, which must not be mistaken for the property's value. */
  readonly overrides: unknown;
}

/** What a class holds that a spec cannot, each under the name by which the spec refers to it. */
export interface Bindings {
  readonly slots: Map<string, Slot>;
  readonly payloads: Map<string, PayloadClass | Schema>;
  readonly flows: Map<string, object>;
  /** Each is a workflow, or a function that gives one. */
  readonly children: Map<string, object>;
  /** Only those that JSON cannot hold, such as a `Map`. */
  readonly memos: Map<string, unknown>;
  /** The dones that were read as having no condition. */
  readonly plainDones: Set<string>;
  readonly migrations: Map<string, Migration>;
}
