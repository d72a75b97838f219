import type { ComponentSpec } from '../../definition/route';
import { recordMember } from '../reader/metadata';
import type { CancelEvent, CancelFault, ChildCompensationFault, ChildOf, IdFault, WorkflowFault } from '../types/child';
import type { HookName } from '../types/handlers';
import type { Marker } from '../types/markers';
import type { Checked, Unless } from '../types/mistake';
import type { MarkerFault, OnMember } from '../types/placement';
import type { Definition, Workflow } from '../workflow';

/** The type of a property that starts a child. Name the child's workflow, and its packets are checked. */
export type Child<C extends Workflow = Workflow> = Marker<'child', C>;

/** The options of `@Child`. */
export interface ChildOptions<W, K, Given, Id, Undo, Cancel> extends ComponentSpec {
  /** The method `(packet, step)` that gives the child's id. Default: one made of `step.key`. */
  readonly id?: Checked<Id, Unless<W, IdFault<W, K, ChildOf<W, K, Given>, Id>, HookName<W>>>;
  /** The method `(packet, result, step)` that undoes a child. `result` is `undefined` if the child did not finish. */
  readonly compensate?: Checked<Undo, Unless<W, ChildCompensationFault<W, K, ChildOf<W, K, Given>, Undo>, HookName<W>>>;
  /**
   * The event that a cancelled invocation sends the child, before it waits for its end. Default: it cancels the child.
   * The parent never waits for a cancelled child's own compensations.
   */
  readonly cancelWith?: Checked<
    Cancel,
    Unless<W, CancelFault<ChildOf<W, K, Given>, Cancel>, CancelEvent<ChildOf<W, K, Given>>>
  >;
}

/**
 * Declares a component of an invoked route or a durable flow that starts an execution of another workflow for each
 * packet, and waits for its end. For the class itself, or where two files import each other, give a function:
 * `@Child(() => Shipment)`.
 *
 * @example
 * ```ts
 * @Child(Shipment, { count: 8, cancelWith: 'recall' }) ship!: Child<Shipment>;
 * ```
 */
export function Child<
  W,
  K extends PropertyKey,
  Given,
  const Id = unknown,
  const Undo = unknown,
  const Cancel = unknown,
>(
  workflow: Checked<Given, Unless<W, WorkflowFault<W, K, Given>, Definition | (() => Definition)>>,
  options?: ChildOptions<W, K, NoInfer<Given>, Id, Undo, Cancel>,
): OnMember<W, K, MarkerFault<W, K, 'child', 'Child'>> {
  return recordMember('child', options, workflow);
}
