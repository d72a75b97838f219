import type { OneOrMany } from '../../values/one-or-many';
import type { List } from './fits';
import type { Mistake, Option, Quoted, Unless } from './mistake';

/** The `secret` option. Where the payload's type is not known, any name will do. */
export type Secrets<W, Given, Payload> = Unless<
  W,
  NameFault<Payload, SecretName<Given>>,
  // The intersection lets an editor offer the fields, although any text is allowed.
  OneOrMany<(keyof NonNullable<Payload> & string) | (string & Record<never, never>)>
>;

/** The names in the `secret` option, among all the options that were given. */
export type SecretName<Given> = Item<Option<Given, 'secret'>>;

type Item<Value> = Value extends List<infer Each> ? Each : Exclude<Value, undefined>;

/** What a wizard merges of a form. */
export type WithoutSecrets<Form, Name> = [Name] extends [never]
  ? Form
  : Form extends List<infer Each>
    ? WithoutSecrets<Each, Name>[]
    : Form extends object
      ? { [Key in keyof Form as Exclude<Key, Name>]: WithoutSecrets<Form[Key], Below<Name, Key>> }
      : Form;

type Below<Name, Key> = Name extends `${Key & string}.${infer Rest}` ? Rest : never;

type NameFault<Payload, Name> = Name extends string
  ? string extends Name
    ? never
    : true extends Has<Payload, Name>
      ? never
      : Mistake<`the payload has no field ${Quoted<Name>}`>
  : never;

type Has<Value, Path> = unknown extends Value
  ? true
  : Value extends List<infer Each>
    ? Has<Each, Path>
    : Value extends object
      ? Path extends keyof Value
        ? true
        : Path extends `${infer Key extends keyof Value & string}.${infer Rest}`
          ? Has<Value[Key], Rest>
          : false
      : false;
