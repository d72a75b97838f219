import type { ChildSpec } from '../../definition/route';
import { recordMember } from '../reader/metadata';
import type { Marker } from '../types/markers';
import type { MarkerFault, OnMember } from '../types/placement';
import type { Definition, Workflow } from '../workflow';

/** The type of a property that starts a child. Name the child's workflow, and its packets are checked. */
export type Child<C extends Workflow = Workflow> = Marker<'child', C>;

/**
 * Declares a component of an invoked route that starts an execution of another workflow for each packet, and waits for
 * its end. Where two files import each other, give a function: `@Child(() => Shipment)`.
 *
 * @example
 * ```ts
 * @Child(Shipment, { count: 8, cancelWith: 'recall' }) ship!: Child<Shipment>;
 * ```
 */
export function Child<W, K extends PropertyKey>(
  workflow: Definition | (() => Definition),
  options?: ChildSpec,
): OnMember<W, K, MarkerFault<W, K, 'child', 'Child'>> {
  return recordMember('child', options, workflow);
}
