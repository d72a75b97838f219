import { choicesAmong, DEEPEST_FIELD, type PayloadField } from './payload-field';
import type { PayloadSchema } from './payload-schema';

interface JsonSchema {
  readonly type?: string | readonly string[];
  readonly anyOf?: readonly JsonSchema[];
  readonly enum?: readonly unknown[];
  readonly const?: unknown;
  readonly format?: string;
  readonly items?: JsonSchema;
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly required?: readonly string[];
}

type Kind = PayloadField['kind'];

interface ZodOverride {
  readonly zodSchema: { readonly def?: { readonly type: string } };
  readonly jsonSchema: object;
}

const FORMATS = ['date', 'time', 'date-time'] as const;
const A_DATE = { format: 'date-time' };

const KINDS: Readonly<Record<string, Kind>> = {
  string: 'text',
  number: 'number',
  integer: 'number',
  boolean: 'boolean',
};

/** Without these, zod and arktype throw for a field that JSON Schema cannot describe, such as a date. */
const LIBRARY_OPTIONS: Readonly<Record<string, object>> = {
  zod: {
    unrepresentable: 'any',
    override: ({ zodSchema, jsonSchema }: ZodOverride) =>
      zodSchema.def?.type === 'date' && Object.assign(jsonSchema, A_DATE),
  },
  arktype: {
    fallback: ({ code, base }: { code: string; base: object }) => (code === 'date' ? { ...base, ...A_DATE } : base),
  },
};

/** The fields that a schema takes, if it is for an object and its library follows Standard JSON Schema. */
export function formFieldsOf(schema: PayloadSchema, isPartial: boolean): PayloadField[] | undefined {
  return fieldsOf(jsonSchemaOf(schema) ?? {}, isPartial, 1);
}

function fieldsOf(
  { properties = {}, required = [] }: JsonSchema,
  isPartial: boolean,
  depth: number,
): PayloadField[] | undefined {
  const fields = Object.entries(properties).map(([name, field]): PayloadField => {
    const options = optionsOf(field);
    const only = options.length === 1 ? options[0] : undefined;
    return {
      name,
      kind: kindOf(field),
      isOptional: isPartial || !required.includes(name),
      choices: choicesAmong(options.flatMap((option) => option.enum ?? [option.const])),
      format: FORMATS.find((format) => format === only?.format),
      isList: only?.type === 'array',
      fields: only && depth < DEEPEST_FIELD ? fieldsOf(only.items ?? only, false, depth + 1) : undefined,
    };
  });
  return fields.length === 0 ? undefined : fields;
}

/** The members of a union, without `null`. */
function optionsOf(field: JsonSchema): readonly JsonSchema[] {
  return field.anyOf?.flatMap(optionsOf) ?? (field.type === 'null' ? [] : [field]);
}

function jsonSchemaOf({ standard }: PayloadSchema): JsonSchema | undefined {
  const { jsonSchema } = standard as { jsonSchema?: { input(options: object): JsonSchema } };
  try {
    return jsonSchema?.input({ target: 'draft-2020-12', libraryOptions: LIBRARY_OPTIONS[standard.vendor ?? ''] });
  } catch {
    // The standard lets a library throw for what it cannot describe. The form then takes JSON.
    return undefined;
  }
}

function kindOf(field: JsonSchema): Kind {
  const types = typesOf(field).filter((type) => type !== 'null');
  const [kind = 'json', ...others] = new Set(types.map((type) => KINDS[type] ?? 'json'));
  return others.length === 0 ? kind : 'json';
}

function typesOf({ type, anyOf, const: only, enum: values = [only] }: JsonSchema): readonly string[] {
  if (type !== undefined) return [type].flat();
  return anyOf?.flatMap(typesOf) ?? values.map((value) => (value === null ? 'null' : typeof value));
}
