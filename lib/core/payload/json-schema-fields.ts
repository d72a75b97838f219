import type { PayloadSchema } from './payload-schema';

interface JsonSchema {
  readonly type?: string | readonly string[];
  readonly anyOf?: readonly JsonSchema[];
  readonly enum?: readonly unknown[];
  readonly const?: unknown;
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly required?: readonly string[];
}

type Kind = 'text' | 'number' | 'boolean' | 'json';

const KINDS: Readonly<Record<string, Kind>> = {
  string: 'text',
  number: 'number',
  integer: 'number',
  boolean: 'boolean',
};

/** Without these, zod and arktype throw for a field that JSON Schema cannot describe, such as a date. */
const LIBRARY_OPTIONS: Readonly<Record<string, object>> = {
  zod: { unrepresentable: 'any' },
  arktype: { fallback: ({ base }: { base: unknown }) => base },
};

/** The fields that a schema takes, if it is for an object and its library follows Standard JSON Schema. */
export function formFieldsOf(
  schema: PayloadSchema,
  isPartial: boolean,
): { name: string; kind: Kind; isOptional: boolean }[] | undefined {
  const { properties = {}, required = [] } = jsonSchemaOf(schema) ?? {};
  const fields = Object.entries(properties).map(([name, field]) => ({
    name,
    kind: kindOf(field),
    isOptional: isPartial || !required.includes(name),
  }));
  return fields.length === 0 ? undefined : fields;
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
