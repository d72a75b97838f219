/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging -- the merged members are markers, with no value */
import type { Event } from './decorators/event';
import type { StepInput } from './types/patch';
import type { SchemasIn } from './types/schema';
import { Workflow } from './workflow';

/**
 * The base class of a wizard: a workflow whose states are ordered steps. What `next` and `back` carry is merged into
 * the context, so most of the context's fields are optional. `Extra` is what they carry besides: secret fields, which
 * are never merged, and the schemas of steps whose input is not as the context has it.
 *
 * @example
 * class Signup extends Wizard<{ email?: string }, { password: string }> {}
 * class Order extends Wizard<{ count?: number }, typeof Basket | typeof Address> {}
 */
export abstract class Wizard<Context = unknown, Extra = unknown> extends Workflow<Context> {
  /** Only the compiler sees this. Without `false` it could be `never`, which passes for a state, an event and a method. */
  declare readonly '~schemas'?: SchemasIn<Extra> | false;
}

// In an interface, so that a subclass can redeclare them without `declare`, which a standard decorator cannot stand on.
/** The two events that every wizard has. */
export interface Wizard<Context = unknown, Extra = unknown> {
  /** Completes the current step, and goes to the next one that is not skipped. */
  next: Event<StepInput<Context, Extra>>;
  /**
   * Returns to the step that the user came from. It passes over steps that one event both entered and left. The path
   * keeps `historyLimit` entries, or as many as the wizard has states if that is more.
   */
  back: Event<StepInput<Context, Extra>>;
}
