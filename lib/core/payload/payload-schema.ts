import type { Schema } from '../../dsl/types/schema';
import { arktypeKeys, schemaFields } from './schema-fields';
import { callsUser, isZod, isZod3, runZod, runZod3 } from './zod';

/** A schema that a workflow has linked, with all that can be known of it before an event. */
export class PayloadSchema {
  readonly standard: Schema['~standard'] & { readonly vendor?: string };
  /** Set for a schema that lets other keys than these through, although nobody asked it to. */
  readonly declaredKeys: readonly string[] | undefined;
  private readonly isPlain: boolean;
  private readonly isZod3: boolean;
  private known: ReadonlyMap<string, PayloadSchema> | null | undefined = null;

  constructor(private readonly schema: Schema) {
    this.standard = schema['~standard'];
    this.declaredKeys = arktypeKeys(schema);
    this.isPlain = !isZod(schema) || !callsUser(schema);
    this.isZod3 = isZod3(schema);
  }

  /** By name, where the library shows them. */
  get fields(): ReadonlyMap<string, PayloadSchema> | undefined {
    if (this.known !== null) return this.known;
    const fields = schemaFields(this.schema);
    return (this.known = fields && new Map(Object.entries(fields).map(([key, one]) => [key, new PayloadSchema(one)])));
  }

  /** Gives a `SchemaResult` or a promise of one. With `needsValues`, issues have their value if the library can tell. */
  validate(value: unknown, needsValues: boolean, sync: boolean): unknown {
    const { schema } = this;
    if (this.isZod3 && !sync) return runZod3(schema as never, value);
    return (needsValues || !this.isPlain) && isZod(schema) ? runZod(schema, value) : this.standard.validate(value);
  }
}
