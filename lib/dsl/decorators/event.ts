import type { PayloadClass } from '../reader/bindings';
import { recordMember } from '../reader/metadata';
import type { Member } from '../types/code';
import type { Marker } from '../types/markers';
import type { Checked, Mismatch, Option, Or, Quoted, Unless } from '../types/mistake';
import type { DeclaredContext, EventName } from '../types/names';
import type { MoveList, TransitionOptions } from '../types/options';
import type { FormFault, StepInput } from '../types/patch';
import type { MarkerFault, OnMember } from '../types/placement';
import type { SecretName, Secrets, WithoutSecrets } from '../types/secrets';

/** The type of a property that declares an event, with the type of its payload. */
export type Event<Payload = undefined> = Marker<'event', Payload>;

/** The options of `@Event`: one transition inline, or several in `transitions`. */
export interface EventOptions<W, K, Given> extends TransitionOptions<W, Given, Carried<W, K>> {
  /** A class with class-validator rules, against which the payload is checked before any other code runs. */
  readonly payload?: Unless<
    W,
    Or<PayloadFault<Option<Given, 'payload'>, Carried<W, K>, K>, MergeFault<W, Option<Given, 'payload'>, Given>>,
    PayloadClass
  >;
  /** Fields of the payload that handlers get, and that are never merged, logged or shown: `['password', 'card.cvv']`. */
  readonly secret?: Secrets<
    W,
    Given,
    Option<Given, 'payload'> extends PayloadClass<infer Instance> ? Instance : Carried<W, K>
  >;
  /** The first whose guards pass is taken. */
  readonly transitions?: MoveList<W, Option<Given, 'transitions'>, 'transition', Carried<W, K>>;
}

/** What the event's handlers get. For a wizard's `next` and `back` that depends on the step, so it is not checked. */
type Carried<W, K> = [K, 'next' | 'back'] extends ['next' | 'back', EventName<W>]
  ? Member<W, K> extends Event<infer Payload>
    ? undefined extends Payload
      ? unknown
      : Payload
    : unknown
  : Member<W, K> extends Event<infer Payload>
    ? Payload
    : unknown;

/** A class with no fields, such as `NoPayload`, agrees with an event that needs no payload. */
type PayloadFault<Class, Payload, K> =
  Class extends PayloadClass<infer Instance>
    ? [Instance] extends [Payload]
      ? never
      : [keyof Instance, undefined] extends [never, Payload]
        ? never
        : Mismatch<
            `the payload class disagrees with the type of ${Quoted<K>}: declare it as Event<ThatClass>`,
            Instance,
            Payload
          >
    : never;

/** A wizard merges the payload of a declared event too. */
type MergeFault<W, Class, Given> =
  IsWizard<W> extends true
    ? Class extends PayloadClass<infer Instance>
      ? FormFault<WithoutSecrets<Instance, SecretName<Given>>, DeclaredContext<W>, 'the payload class'>
      : never
    : never;

/** A payload with no class has no option to show the error at, so it shows at the member. */
type ClasslessFault<W, K, Given> =
  IsWizard<W> extends true
    ? 'payload' extends keyof Given
      ? never
      : FormFault<WithoutSecrets<Carried<W, K>, SecretName<Given>>, DeclaredContext<W>, `the payload of ${Quoted<K>}`>
    : never;

/** A machine may have events named `next` and `back` too, but not with a wizard's payload. */
type IsWizard<W> =
  'next' | 'back' extends EventName<W>
    ? Member<W, 'next' | 'back'> extends Event<infer Payload>
      ? [Payload, StepInput<DeclaredContext<W>>] extends [StepInput<DeclaredContext<W>>, Payload]
        ? true
        : false
      : false
    : false;

/**
 * Declares an event and its transitions.
 *
 * @example
 * ```ts
 * @Event({ from: 'unpaid', to: 'paid', payload: Payment, action: 'charge' }) pay!: Event<Payment>;
 * ```
 */
export function Event<W, K extends PropertyKey, const Given>(
  options?: Checked<Given, EventOptions<W, K, Given>>,
): OnMember<W, K, Or<MarkerFault<W, K, 'event', 'Event'>, ClasslessFault<W, K, Given>>> {
  return recordMember('event', options);
}
