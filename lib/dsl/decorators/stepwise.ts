import type { Mistake } from '../types/mistake';
import type { EventName, StateName } from '../types/names';
import type { WorkflowOptions } from '../types/options';
import type { OnClass } from '../types/placement';
import { Wizard } from '../wizard';
import { declareClass } from './declare-class';

/** The options of `@Stepwise`. */
export interface StepwiseOptions<W, Services extends readonly unknown[]> extends WorkflowOptions<W, Services> {
  /** The steps in order. Default: by `stepNumber`, else as declared. A state that is left out lies off the path. */
  readonly steps?: readonly StateName<W>[];
  /** The step to start at. Default: the first that is not skipped. */
  readonly initial?: StateName<W>;
  /**
   * Takes the answers of a step out of the context when the step ends up skipped. Default false. Its answers are the
   * fields that were merged while it was current, also by a failed event, but not by an event with its own payload
   * class. An answer stays if a hook at another step has replaced it, or if its branch leads back to the current step.
   * Later `skipIf`s and the hooks of the move no longer see dropped answers. If the event fails, nothing is dropped.
   */
  readonly dropSkipped?: boolean;
}

/**
 * Declares a wizard, checks it, and makes the class injectable.
 *
 * @example
 * ```ts
 * @Stepwise({ id: 'signup' })
 * class Signup extends Wizard<{ email?: string }> {
 *   @State({ payload: AccountForm }) account!: State;
 *   @State({ type: 'final' }) welcome!: State;
 * }
 * ```
 */
export function Stepwise<W, Services extends readonly unknown[] = readonly unknown[]>(
  options: NoInfer<StepwiseOptions<W, Services>>,
): OnClass<
  W,
  'next' | 'back' extends EventName<W> ? never : Mistake<'@Stepwise belongs on a class that extends Wizard'>,
  Services
> {
  return declareClass('stepwise', Wizard, 'Wizard', options);
}
