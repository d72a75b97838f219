import type { Replacement, Wait } from '../../handler/outcomes';
import type { AnyFunction } from './code';
import type { Fits, List, Literal } from './fits';
import type { Certain, Mismatch, Mistake, Or, Quoted } from './mistake';
import type { MembersOf } from './names';
import type { Schema, SchemaInput, SchemasIn } from './schema';

type AnyKey<T> = T extends unknown ? keyof T : never;
type Field<T, Key> = T extends unknown ? (Key extends keyof T ? T[Key] : never) : never;

/** What is wrong with merging a handler's result into the context. Only an object literal is surely a patch. */
export type PatchFault<Result, Context, Who extends string> = unknown extends Context
  ? never
  : [keyof Context] extends [never]
    ? never
    : Result extends Wait<infer Patch>
      ? PatchFault<Patch, Context, Who>
      : Result extends Replacement<infer Next>
        ? ReplacementFault<Next, Context, Who>
        : Result extends Literal
          ? string extends keyof Result
            ? never
            : | FieldFault<Required<Result>, keyof Result, Context, Who>
              | StrayFault<Result, keyof Result, Context, `${Who} returns`>
          : never;

/** What is wrong with `Next` as the whole context. Where that is a union, it must fit one member. */
type ReplacementFault<Next, Context, Who extends string> = Next extends unknown
  ? string extends keyof Next
    ? never
    : true extends FitsWhole<Next, Context>
      ? never
      : WholeFault<Next, Context, Who>
  : never;

type FitsWhole<Next, Context> = Context extends unknown
  ? [WholeFault<Next, Context, ''>] extends [never]
    ? true
    : false
  : never;

type WholeFault<Next, Context, Who extends string> = Context extends unknown
  ? | MissingFault<Next, Context, NeededFields<Context>, Who>
    | FieldFault<Required<Next>, keyof Next, Context, Who>
    | StrayFault<Next, keyof Next, Context, `${Who} returns`>
  : never;

/** The context keeps its class, so a replacement needs neither its methods nor its getters. */
type NeededFields<Context> = [MembersOf<Required<Context>, AnyFunction>] extends [never]
  ? keyof Context
  : SureFields<Context, keyof Context>;

type MissingFault<Next, Context, Key, Who extends string> = Key extends keyof Context
  ? Record<never, never> extends Pick<Context, Key>
    ? never
    : Next extends Record<Key, unknown>
      ? never
      : Mistake<`${Who} replaces the context with one that lacks ${Quoted<Key>}`>
  : never;

/** What `next` and `back` carry: some of the context's fields, of the secret ones, and of what the given schemas take. */
export type StepInput<Context, Extra = unknown> =
  | (unknown extends Extra
      ? Fields<Context, unknown>
      : [Certain<Context, SchemasIn<Extra>>] extends [never]
        ? Fields<Context, Extra>
        : WithInputs<Context, Or<Exclude<Extra, Schema>, unknown>, SchemaInput<SchemasIn<Extra>>>)
  | undefined;

type Fields<Context, Secrets> = unknown extends Context ? object : Partial<Context & Secrets>;

/** What has no fields to merge. */
type Single = List | Date | string | number | boolean | bigint;

/** A schema's field takes the place of the context's. */
type WithInputs<Context, Secrets, Input, Form = Exclude<Extract<Input, object>, Single>> =
  | (unknown extends Context
      ? object
      : Partial<Omit<Context & Secrets, AnyKey<Form>>> & { [Key in AnyKey<Form>]?: Field<Form, Key> })
  | Extract<Input, Single>;

/** What keeps `next` from carrying the input of a step's schema. A secret field need not be declared, as with a class. */
export type StepSchemaFault<Input, Carried, Secret> = unknown extends Input
  ? never
  : true extends CannotCarry<NonNullable<Input>, NonNullable<Carried>, Secret>
    ? Mismatch<
        "'next' cannot carry this schema's input: declare the class as Wizard<Context, typeof ThisSchema | typeof Another>",
        Input,
        Carried
      >
    : never;

type CannotCarry<Input, Carried, Secret> = Input extends Single
  ? Input extends Extract<Carried, Single>
    ? false
    : true
  : [AnyKey<Exclude<Carried, Single>>] extends [never]
    ? false
    : LacksField<Input, Exclude<Carried, Single>, Exclude<keyof Input, Secret>>;

type LacksField<Input, Carried, Key extends keyof Input> =
  Key extends AnyKey<Carried>
    ? true extends
        Fits<NonNullable<Input[Key]>, Field<Carried, Key>> | Fits<NonNullable<Field<Carried, Key>>, Input[Key]>
      ? false
      : true
    : string extends Key
      ? false
      : true;

/** What is wrong with merging a wizard's payload into the context. */
export type FormFault<Form, Context, Who extends string> = [AnyKey<Context>] extends [never]
  ? never
  : Form extends List | AnyFunction
    ? never
    : Form extends object
      ? string extends keyof Form
        ? never
        : | FieldFault<Required<Form>, keyof Form, Context, Who>
          | StrayFault<Form, SureFields<Form, keyof Form>, Context, `${Who} has`>
      : never;

/** Methods and getters are not merged, and a `readonly` field cannot be told from a getter. */
type SureFields<Form, Key extends keyof Form> = Key extends string
  ? unknown extends Form[Key]
    ? Writable<Form, Key>
    : NonNullable<Form[Key]> extends AnyFunction
      ? never
      : Writable<Form, Key>
  : never;

/** Assignability ignores `readonly`. Only the identity test between two open conditional types sees it. */
type Writable<T, Key extends keyof T> =
  (<U>() => U extends Pick<T, Key> ? 1 : 0) extends <U>() => U extends Readonly<Pick<T, Key>> ? 1 : 0 ? never : Key;

/** The fields that the context has too, with another type. */
type FieldFault<Patch, Key, Context, Who extends string> = Key extends keyof Patch & AnyKey<Context>
  ? Fits<Patch[Key], Field<Context, Key>> extends true
    ? never
    : Mismatch<`${Who} gives ${Quoted<Key>} a type that does not fit the context`, Patch[Key], Field<Context, Key>>
  : never;

type StrayFault<Patch, Key extends keyof Patch, Context, Lead extends string> =
  Key extends AnyKey<Context>
    ? never
    : [Required<Patch>[Key]] extends [never]
      ? never
      : Mistake<`${Lead} ${Quoted<Key>}, which is not a field of the context`>;
