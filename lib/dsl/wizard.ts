import type { Event } from './decorators/event';
import type { StepInput } from './types/patch';
import { Workflow } from './workflow';

/**
 * The base class of a wizard: a workflow whose states are ordered steps. What `next` and `back` carry is merged into
 * the context, so most of the context's fields are optional. `Secrets` has the fields that they carry besides, and that
 * are never merged.
 *
 * @example
 * class Signup extends Wizard<{ email?: string }, { password: string }> {}
 */
export abstract class Wizard<Context = unknown, Secrets = unknown> extends Workflow<Context> {
  /** Completes the current step, and goes to the next one that is not skipped. */
  declare next: Event<StepInput<Context, Secrets>>;
  /** Returns to the step that the user came from. */
  declare back: Event<StepInput<Context, Secrets>>;
}
