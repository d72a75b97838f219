// The `validate` of zod first tries a schema synchronously, and starts again if that meets a promise or a throw. So
// transforms run twice, and nobody handles the first promise, whose rejection ends the process. Its core runs once.
import { andThen, type MaybePromise } from '../../async/maybe-promise';
import type { Schema } from '../../dsl/types/schema';
import type { PlainObject } from '../../values/plain-object';
import type { SchemaIssue, SchemaResult } from './standard-schema';

interface RawResult {
  readonly value: unknown;
  readonly issues: SchemaIssue[];
}

/** Zod 4, as `zod/v4/core` declares it. */
interface ZodSchema extends Schema {
  readonly _zod: {
    readonly def: PlainObject;
    run(start: RawResult, context: { async: boolean }): MaybePromise<RawResult>;
  };
  clone(): ZodSchema;
}

/** Zod 3 has no such core, so where the caller can wait it is run asynchronously from the start. */
interface Zod3Schema {
  safeParseAsync(value: unknown): Promise<{ data?: unknown; error?: SchemaResult }>;
}

/** A recursive schema may make new parts without end. */
const MOST_PARTS = 2000;

export function isZod(schema: object): schema is ZodSchema {
  return typeof (schema as Partial<ZodSchema>)._zod?.run === 'function' && 'clone' in schema;
}

export function isZod3(schema: object): schema is Zod3Schema {
  return 'safeParseAsync' in schema && !('_zod' in schema);
}

export async function runZod3(schema: Zod3Schema, value: unknown): Promise<SchemaResult> {
  const { data, error } = await schema.safeParseAsync(value);
  return error ?? { value: data };
}

/** Whether a schema may call a function of the user's. One that does not is faster through its own `validate`. */
export function callsUser(schema: ZodSchema): boolean {
  const parts = new Set<object>([schema]);
  for (const part of parts) {
    const def = (part as Partial<ZodSchema>)._zod?.def ?? (part as PlainObject);
    const isCode = ['transform', 'custom', 'lazy', 'promise'].includes((def.check ?? def.type) as string);
    if (isCode || def.transform !== undefined || parts.size > MOST_PARTS) return true;
    for (const key of Object.keys(def)) {
      // Reading a default calls the function that makes it.
      const inner = key === 'defaultValue' && def !== part ? undefined : def[key];
      if (typeof inner === 'object' && inner !== null) parts.add(inner);
    }
  }
  return false;
}

/** Synchronous unless the user's code gives a promise. Each issue has the value that it is about. */
export function runZod(schema: ZodSchema, value: unknown): MaybePromise<SchemaResult> {
  return andThen(schema._zod.run({ value, issues: [] }, { async: true }), (raw): SchemaResult => {
    if (raw.issues.length === 0) return { value: raw.value };
    // Only `validate` writes the messages, so a copy of the schema is handed the finished run.
    const copy = schema.clone();
    copy._zod.run = () => raw;
    const { issues = [] } = copy['~standard'].validate(value) as SchemaResult;
    return { value: raw.value, issues: issues.map((issue, index) => ({ ...issue, input: raw.issues[index]?.input })) };
  });
}
