import type { Step } from '../step';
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
import type { Mismatch, Mistake, Or, Quoted, Unless } from './mistake';
import type { DeclaredContext, KeyOf, MembersOf, OrSayNone } from './names';
import type { PatchFault } from './patch';

type Role = 'guard' | 'hook';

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
type HiddenFault<W, Name, R extends Role> = Name extends string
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

type ContextFault<F, Context, Who extends string> = unknown extends Context
  ? never
  : F extends (context: Context, ...rest: never[]) => unknown
    ? never
    : Mismatch<`${Who} does not accept the workflow's context`, Context, FirstParameter<F>>;

/** What is wrong with the parameters of a function that is called with one value and the step. */
export type StepFault<F, Payload, Who extends string> = F extends (first: never, step: Step<never, never>) => unknown
  ? unknown extends Payload
    ? never
    : F extends (first: never, step: Step<Payload, never>) => unknown
      ? never
      : Mismatch<`${Who} does not accept the event's payload`, Payload, WantedPayload<SecondParameter<F>>>
  : Mistake<`${Who} can take only a Step after its first parameter`>;

type WantedPayload<S> = S extends { readonly payload: infer Payload } ? Payload : never;
