import { artifactHash } from '../definition/artifact-hash';
import type { Spec } from '../definition/spec';
import type { WrittenSpec } from '../definition/written-spec';
import { cloneData } from '../values/clone-data';
import { classDefinitionOf } from './reader/class-definition';

declare const types: unique symbol;

/** A workflow's spec with its SHA-256, which is the same in every process. */
export interface Artifact {
  readonly artifactHash: string;
  readonly spec: Spec;
}

/**
 * The base class of every workflow. One instance serves all executions, so it holds services and no execution's data.
 *
 * For a machine, `Context` is the data of an execution. For a flow it is the packet that goes in, and `Output` the
 * packet that comes out.
 *
 * @example
 * ```ts
 * @Machine({ id: 'door', initial: 'closed' })
 * class Door extends Workflow<{ locked: boolean }> {
 *   @State() closed!: State;
 *   @State() open!: State;
 *   @Event({ from: 'closed', to: 'open', unless: 'isLocked' }) push!: Event;
 *   isLocked(door: { locked: boolean }) { return door.locked; }
 * }
 * ```
 */
export abstract class Workflow<Context = unknown, Output = unknown> {
  /** Only the compiler sees this. */
  declare readonly [types]: { readonly context: Context; readonly output: Output };

  /** The `id` that the class was declared with. */
  static handle(): string {
    return classDefinitionOf(this).spec.id;
  }

  /** The class as plain data. */
  static spec(): Spec {
    return cloneData(classDefinitionOf(this).spec);
  }

  /** The spec with its hash. */
  static artifact(): Artifact {
    return { artifactHash: artifactHash(classDefinitionOf(this).spec), spec: this.spec() };
  }

  /** The `enabled` option, which a `Registry` obeys. */
  static enabled(): boolean {
    const { enabled } = classDefinitionOf(this);
    return typeof enabled === 'function' ? enabled() : enabled;
  }
}

/** A class that extends `Workflow`. */
export type WorkflowClass<W extends Workflow = Workflow> = (abstract new (...services: never) => W) &
  Pick<typeof Workflow, 'handle' | 'spec' | 'artifact' | 'enabled'>;

/** A workflow as a class or as data. */
export type Definition<W extends Workflow = Workflow> = WorkflowClass<W> | WrittenSpec;

// Exported as `Definition`. Programs narrow that to a `Spec` and read it, so it cannot take in the written forms.
/** A workflow as a class or as flat data. Every call that takes one also takes a `WrittenSpec`. */
export type FlatDefinition<W extends Workflow = Workflow> = WorkflowClass<W> | Spec;

/** The type arguments that `W` gave to `Workflow`. */
export type Declared<W> = W extends Workflow ? W[typeof types] : never;

export function isWorkflowClass(value: unknown): value is WorkflowClass {
  return typeof value === 'function' && value.prototype instanceof Workflow;
}
