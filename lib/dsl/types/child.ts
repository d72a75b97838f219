import type { WrittenSpec } from '../../definition/written-spec';
import type { Workflow, WorkflowClass } from '../workflow';
import type { FirstParameter, FunctionOf, Member, Returned } from './code';
import type { CompensationFault } from './compensation';
import type { HiddenFault, StepFault } from './handlers';
import type { Marker } from './markers';
import type { Mismatch, Mistake, Or, Quoted } from './mistake';
import type { DeclaredContext, EventName, KeyOf, PayloadOf } from './names';
import type { ChildResult } from './packets';

/** The instance type of the class that `@Child` was given, as it is or by a function. `never` for a spec. */
type GivenClass<Given> = Given extends WrittenSpec
  ? never
  : Given extends WorkflowClass<infer C> | (() => WorkflowClass<infer C>)
    ? C
    : never;

type Named<M> = M extends Marker<'child', infer C> ? C : Workflow;

/** The workflow that a child's options are checked against: the class that was given, or else what its type names. */
export type ChildOf<W, K, Given> = Or<GivenClass<Given>, Named<Member<W, K>>>;

export type WorkflowFault<W, K, Given> = [GivenClass<Given>] extends [Named<Member<W, K>>]
  ? never
  : Mismatch<`this is not the workflow that the type of ${Quoted<K>} names`, GivenClass<Given>, Named<Member<W, K>>>;

/** A child is compensated as a stage would be that took its first packet and gave its last. */
export type ChildCompensationFault<W, K, C, Name> = CompensationFault<
  W,
  K,
  Name,
  (packet: DeclaredContext<C>) => ChildResult<C>
>;

/** What is wrong with the member `Name` as the `id` of the child `K`. */
export type IdFault<W, K, C, Name> =
  Name extends KeyOf<W>
    ? SignatureFault<FunctionOf<Member<W, Name>>, DeclaredContext<C>, `id ${Quoted<Name>}`, Quoted<K>>
    : HiddenFault<W, Name, 'id'>;

type SignatureFault<F, Packet, Who extends string, ChildName extends string> = Or<
  unknown extends Packet
    ? never
    : F extends (packet: Packet, ...rest: never[]) => unknown
      ? never
      : Mismatch<`${Who} does not accept the packet that ${ChildName} takes`, Packet, FirstParameter<F>>,
  Or<StepFault<F, unknown, Who>, StringFault<Returned<F>, Who>>
>;

type StringFault<R, Who extends string> = unknown extends R
  ? never
  : [R] extends [string]
    ? never
    : Mismatch<`${Who} must return a string`, R, string>;

/** Any string where the child's class is not known. */
export type CancelEvent<C> = [keyof C] extends [keyof Workflow]
  ? string
  : Or<EventName<C>, Mistake<'the child has no events'>>;

export type CancelFault<C, Name> = C extends Workflow
  ? Name extends EventName<C>
    ? undefined extends PayloadOf<C, Name>
      ? never
      : Mistake<`${Quoted<Name>} needs a payload, but cancelWith cannot send one`>
    : never
  : never;
