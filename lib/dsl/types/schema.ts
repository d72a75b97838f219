import type { Certain } from './mistake';

/** A schema of zod, valibot, arktype or another library that follows Standard Schema, as far as its types go. */
export interface Schema<Input = unknown, Output = unknown> {
  readonly '~standard': {
    readonly version: 1;
    readonly validate: (value: unknown) => unknown;
    readonly types?: { readonly input: Input; readonly output: Output } | undefined;
  };
}

/** The schemas among the members of a union. `any` is none. */
export type SchemasIn<T> = T extends Schema ? (unknown extends T ? never : T) : never;

/** What a schema takes. Any other type stands for itself. */
export type SchemaInput<T> = T extends Schema<infer Input> ? Input : T;

/** What a schema gives. Any other type stands for itself. */
export type SchemaOutput<T> = T extends Schema<unknown, infer Output> ? Output : T;

/** What callers send to an `Event<P>`. A type parameter of the user's class stays as it is. */
export type Sent<W, P> = [Certain<W, SchemasIn<P>>] extends [never] ? P : SchemaInput<P>;

/** What the handlers of an `Event<P>` get. */
export type Handled<W, P> = [Certain<W, SchemasIn<P>>] extends [never] ? P : SchemaOutput<P>;
