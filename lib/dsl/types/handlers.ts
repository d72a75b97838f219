import type { AnyStep } from '../step';
import type { OneOrMany } from '../../values/one-or-many';
import type {
  Code,
  CodeName,
  FirstParameter,
  FunctionOf,
  IfCode,
  Member,
  Outcome,
  Returned,
  SecondParameter,
} from './code';
import type { List } from './fits';
import type { Marker } from './markers';
import type { IfNone, Mismatch, Mistake, Or, Quoted, Unless } from './mistake';
import type { DeclaredContext, KeyOf, MembersOf, OrSayNone } from './names';
import type { Fitting, Shown } from './packets';
import type { PatchFault } from './patch';

type Role = 'guard' | 'hook';

/** Stands for the payload where that is an invocation's outcome, of which a handler must accept one interpretation. */
export type Delivered<Entry> = Marker<'delivered', Entry>;

/** An option that names guards. `Given` is what the user wrote, and `Payload` is `unknown` where any event can come. */
export type Guards<W, Given, Payload = unknown> = Handlers<W, Given, Payload, 'guard'>;

/** An option that names hooks. */
export type Hooks<W, Given, Payload = unknown> = Handlers<W, Given, Payload, 'hook'>;

export type GuardName<W> = OrSayNone<
  W,
  MembersOf<W, Code<(...args: never) => boolean | PromiseLike<boolean>>>,
  'public method that returns a boolean'
>;

export type HookName<W> = OrSayNone<W, CodeName<W>, 'public method'>;

type Handlers<W, Given, Payload, R extends Role> = [Given] extends [List]
  ? EachHandler<W, Given, Payload, R>
  : Unless<W, HandlerFault<W, Given, Payload, R>, Known<W, Given> extends true ? Given : OneOrMany<Names<W, R>>>;

type EachHandler<W, Given, Payload, R extends Role> = {
  readonly [I in keyof Given]: Unless<
    W,
    HandlerFault<W, Given[I], Payload, R>,
    Known<W, Given[I]> extends true ? Given[I] : Names<W, R>
  >;
};

/** Any name with code will do: its signature is checked separately, to say what is wrong. */
type Known<W, Given> = [Given] extends [IfCode<W, Given>] ? true : false;

/** What an editor offers, and what a misspelt name is compared with. */
type Names<W, R extends Role> = R extends 'guard' ? GuardName<W> : HookName<W>;

type HandlerFault<W, Name, Payload, R extends Role> =
  Name extends KeyOf<W>
    ? [FunctionOf<Member<W, Name>>] extends [never]
      ? never
      : SignatureFault<FunctionOf<Member<W, Name>>, DeclaredContext<W>, Payload, R, `${R} ${Quoted<Name>}`>
    : HiddenFault<W, Name, R>;

/** `keyof` leaves out a private or protected member, but indexing still finds its type. */
export type HiddenFault<W, Name, R extends string> = Name extends string
  ? (W & Record<Name, unknown>)[Name] extends Code
    ? Mistake<`${R} ${Quoted<Name>} must be public`>
    : never
  : never;

type SignatureFault<F, Context, Payload, R extends Role, Who extends string> = Or<
  R extends 'guard' ? BooleanFault<F, Who> : never,
  Or<
    ContextFault<F, Context, Who>,
    Or<StepFault<F, Payload, Who>, R extends 'hook' ? PatchFault<Outcome<F>, Context, Who> : never>
  >
>;

export type BooleanFault<F, Who extends string> =
  unknown extends Returned<F>
    ? never
    : [Returned<F>] extends [boolean]
      ? never
      : Mismatch<`${Who} must return a boolean`, Returned<F>, boolean>;

export type ContextFault<F, Context, Who extends string> = unknown extends Context
  ? never
  : F extends (context: Context, ...rest: never[]) => unknown
    ? never
    : Mismatch<`${Who} does not accept the workflow's context`, Context, FirstParameter<F>>;

/** What is wrong with the parameters of a function that is called with one value and the step. */
export type StepFault<F, Payload, Who extends string> = F extends (first: never, step: AnyStep) => unknown
  ? unknown extends Payload
    ? never
    : Delivery<Payload> extends [infer Packets, infer Source extends string]
      ? DeliveryFault<F, Packets, `${Who} does not accept ${Source} as its payload`>
      : F extends (first: never, step: AnyStep<Payload>) => unknown
        ? never
        : Mismatch<`${Who} does not accept the event's payload`, Payload, WantedPayload<SecondParameter<F>>>
  : Mistake<`${Who} can take only a Step after its first parameter`>;

/** `[Packets, Source]` for an invocation's outcome, and else `false`. */
type Delivery<Payload> = [Payload] extends [never]
  ? false
  : [Payload] extends [Delivered<{ packets: infer Packets; source: infer Source }>]
    ? [Packets, Source]
    : false;

type DeliveryFault<F, Packets, Sentence extends string> = IfNone<
  Fitting<Packets, WantedPayload<SecondParameter<F>>> | TakenAsPayload<F, Packets>,
  Mismatch<Sentence, Shown<Packets>, WantedPayload<SecondParameter<F>>>
>;

/** Also serves a handler that takes no step, or has overloads. */
type TakenAsPayload<F, Packets> = Packets extends [infer P]
  ? F extends (first: never, step: AnyStep<P>) => unknown
    ? Packets
    : never
  : never;

type WantedPayload<S> = S extends { readonly payload: infer Payload } ? Payload : never;
