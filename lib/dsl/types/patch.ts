import type { Wait } from '../../handler/outcomes';
import type { AnyFunction } from './code';
import type { Fits, List, Literal } from './fits';
import type { Mismatch, Mistake, Quoted } from './mistake';

type AnyKey<T> = T extends unknown ? keyof T : never;
type Field<T, Key> = T extends unknown ? (Key extends keyof T ? T[Key] : never) : never;

/** What is wrong with merging a handler's result into the context. Only an object literal is surely a patch. */
export type PatchFault<Result, Context, Who extends string> = unknown extends Context
  ? never
  : [keyof Context] extends [never]
    ? never
    : Result extends Wait<infer Patch>
      ? PatchFault<Patch, Context, Who>
      : Result extends Literal
        ? string extends keyof Result
          ? never
          : | FieldFault<Required<Result>, keyof Result, Context, Who>
            | StrayFault<Result, keyof Result, Context, `${Who} returns`>
        : never;

/** What `next` and `back` carry: some of the context's fields, and of the secret ones. */
export type StepInput<Context, Secrets = unknown> =
  (unknown extends Context ? object : Partial<Context & Secrets>) | undefined;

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
