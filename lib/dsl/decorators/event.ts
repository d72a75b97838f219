import type { PayloadClass } from '../reader/bindings';
import { recordMember } from '../reader/metadata';
import type { Member } from '../types/code';
import type { Marker } from '../types/markers';
import type { Certain, Checked, Mismatch, Mistake, Option, Or, Quoted, Unless } from '../types/mistake';
import type { DeclaredContext, EventName } from '../types/names';
import type { MoveList, TransitionOptions } from '../types/options';
import type { FormFault, StepInput } from '../types/patch';
import type { Built, PayloadLabel, SentOrBuilt } from '../types/payload-option';
import type { MarkerFault, OnMember } from '../types/placement';
import type { Handled, Schema, SchemaInput, SchemaOutput, SchemasIn } from '../types/schema';
import type { SecretName, Secrets, WithoutSecrets } from '../types/secrets';

/**
 * The type of a property that declares an event, with the type of its payload. With the type of a schema, as in
 * `Event<typeof Pay>`, callers send the schema's input and handlers get its output.
 */
export type Event<Payload = undefined> = Marker<'event', Payload>;

/** The options of `@Event`: one transition inline, or several in `transitions`. */
export interface EventOptions<W, K, Given> extends TransitionOptions<W, Given, Carried<W, K>> {
  /**
   * A schema, or a class with class-validator rules, against which the payload is checked before any other code runs.
   * Plain data, dates, maps, sets and bytes are copied. An instance of a class with no rules, such as a `URL`, is
   * passed as it is. A nested field is a list only if its type, `{ each: true }` or `@IsArray()` says so. A class with
   * a static `~standard` is a schema, unless it has rules.
   */
  readonly payload?: Unless<
    W,
    Or<PayloadFault<Option<Given, 'payload'>, Declared<W, K>, K>, MergeFault<W, Option<Given, 'payload'>, Given>>,
    PayloadClass | Schema
  >;
  /**
   * Fields of the payload that handlers get, and that are never merged, logged or shown: `['password', 'card.cvv']`. A
   * text that is sent in place of the fields is secret as a whole, and so is a `Map` or a `Set` on the path. If the
   * event has secrets, its error leaves out what a schema threw.
   */
  readonly secret?: Secrets<W, Given, SentOrBuilt<Option<Given, 'payload'>, Carried<W, K>>>;
  /** The first whose guards pass is taken. */
  readonly transitions?: MoveList<W, Option<Given, 'transitions'>, 'transition', Carried<W, K>>;
}

/** The `P` of the member's `Event<P>`. For a wizard's `next` and `back` that depends on the step, so it is not checked. */
type Declared<W, K> = [K, 'next' | 'back'] extends ['next' | 'back', EventName<W>]
  ? Member<W, K> extends Event<infer Payload>
    ? undefined extends Payload
      ? unknown
      : Payload
    : unknown
  : Member<W, K> extends Event<infer Payload>
    ? Payload
    : unknown;

/** What the event's handlers get. */
type Carried<W, K> = Handled<W, Declared<W, K>>;

/** Only the running program knows whether a class that is a schema too has rules, so it may agree as either. */
type PayloadFault<Type, Payload, K> = Type extends Schema
  ? [Type, ClassFault<Type, Payload, K>] extends [PayloadClass, never]
    ? never
    : SchemaFault<SchemaInput<Type>, SchemaOutput<Type>, Payload, K>
  : ClassFault<Type, Payload, K>;

/** A class with no fields, such as `NoPayload`, agrees with an event that needs no payload. */
type ClassFault<Class, Payload, K> =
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

/** As with a class, the event's type may be wider than the schema. One plain type cannot serve a schema that transforms. */
type SchemaFault<Input, Output, Payload, K> = [Output] extends [SchemaOutput<Payload>]
  ? true extends Within<Exclude<SchemaInput<Payload>, undefined>, Input> | Within<Input, SchemaInput<Payload>>
    ? never
    : SchemaMismatch<'input', Input, SchemaInput<Payload>, K>
  : SchemaMismatch<'output', Output, SchemaOutput<Payload>, K>;

type Within<Narrow, Wide> = [Narrow] extends [Wide] ? true : false;

type SchemaMismatch<Side extends string, Given, Wanted, K> = Mismatch<
  `the schema's ${Side} disagrees with the type of ${Quoted<K>}: declare it as Event<typeof ThatSchema>`,
  Given,
  Wanted
>;

/** A wizard merges the payload of a declared event too. */
type MergeFault<W, Type, Given> =
  IsWizard<W> extends true
    ? FormFault<WithoutSecrets<Built<Type, never>, SecretName<Given>>, DeclaredContext<W>, PayloadLabel<Type>>
    : never;

/** A payload with no class or schema has no option to show the error at, so it shows at the member. */
type ClasslessFault<W, K, Given> = 'payload' extends keyof Given
  ? never
  : [Certain<W, SchemasIn<Declared<W, K>>>] extends [never]
    ? IsWizard<W> extends true
      ? FormFault<WithoutSecrets<Carried<W, K>, SecretName<Given>>, DeclaredContext<W>, `the payload of ${Quoted<K>}`>
      : never
    : Mistake<`the type of ${Quoted<K>} names a schema that would not run: add the option { payload: ThatSchema }`>;

/** A machine may have events named `next` and `back` too, but not with a wizard's payload. */
type IsWizard<W> =
  'next' | 'back' extends EventName<W>
    ? [Certain<W, SchemasIn<Member<W, '~schemas'>>>] extends [never]
      ? Member<W, 'next' | 'back'> extends Event<infer Payload>
        ? [Payload, StepInput<DeclaredContext<W>>] extends [StepInput<DeclaredContext<W>>, Payload]
          ? true
          : false
        : false
      : true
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
  ...none: []
): OnMember<W, K, Or<MarkerFault<W, K, 'event', 'Event'>, ClasslessFault<W, K, Given>>> {
  return recordMember('event', options, ...none);
}
