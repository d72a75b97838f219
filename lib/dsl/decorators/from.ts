import type { ComponentSpec } from '../../definition/route';
import { recordMember } from '../reader/metadata';
import type { Member } from '../types/code';
import type { Marker } from '../types/markers';
import type { Checked, Mismatch, Mistake, Quoted, Unless } from '../types/mistake';
import type { StateName } from '../types/names';
import type { MarkerFault, OnMember } from '../types/placement';
import type { Definition, Workflow, WorkflowClass } from '../workflow';

/** The type of a property that includes another flow. Name the flow, and its input and output are checked. */
export type From<F extends Workflow = Workflow> = Marker<'from', F>;

type FlowFault<Given, M, K> =
  Given extends WorkflowClass<infer F>
    ? [StateName<F>] extends [never]
      ? M extends From<infer Named>
        ? F extends Named
          ? never
          : Mismatch<`this is not the flow that the type of ${Quoted<K>} names`, F, Named>
        : never
      : Mistake<'@From takes a flow, and this workflow has states'>
    : never;

/**
 * Declares a place where another flow's route is inlined, with that flow's own services and labels. `opts` is laid over
 * the `opts` of each of its components, and `count` serves those that have none.
 *
 * @example
 * ```ts
 * @From(Clean) clean!: From<Clean>;
 * ```
 */
export function From<W, K extends PropertyKey, Given>(
  flow: Checked<Given, Unless<W, FlowFault<Given, Member<W, K>, K>, Definition>>,
  options?: ComponentSpec,
): OnMember<W, K, MarkerFault<W, K, 'from', 'From'>> {
  return recordMember('from', options, flow);
}
