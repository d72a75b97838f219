import type { PayloadClass } from '../reader/bindings';
import type { Schema, SchemaInput, SchemaOutput } from './schema';

/** What handlers get by a `payload` option. A class with fields gives its instances, even if it is a schema too. */
export type Built<Type, Otherwise> =
  Type extends PayloadClass<infer Instance>
    ? [Type, keyof Instance] extends [Schema, never]
      ? SchemaOutput<Type>
      : Instance
    : Type extends Schema
      ? SchemaOutput<Type>
      : Otherwise;

/** Where a secret may be named. A schema may rename a field, and then both names are secret. */
export type SentOrBuilt<Type, Otherwise> = Built<Type, Otherwise> | (Type extends Schema ? SchemaInput<Type> : never);

/** What a message calls a `payload` option. */
export type PayloadLabel<Type> = Type extends PayloadClass ? 'the payload class' : "the schema's output";
