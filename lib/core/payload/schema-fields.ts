import type { Schema } from '../../dsl/types/schema';

type Fields = Record<string, Schema>;

/** The public members by which the three libraries show the fields of an object. Standard Schema has none. */
interface Parts {
  readonly '~standard': { readonly vendor?: string };
  // zod
  readonly shape?: Fields;
  readonly def?: { readonly innerType?: Parts };
  // valibot
  readonly entries?: Fields;
  readonly wrapped?: Parts;
  readonly pipe?: readonly (Parts & { readonly kind: string; readonly type: string })[];
  // arktype
  readonly json?: { readonly required?: unknown; readonly optional?: unknown; readonly index?: unknown };
  readonly props: readonly { readonly key: string; readonly value: Schema }[];
}

/** The schema of each field. Nothing for a union, an object that is transformed as a whole, or another library's. */
export function schemaFields(schema: object | undefined): Fields | undefined {
  const parts = schema as Parts | undefined;
  switch (parts?.['~standard'].vendor) {
    case 'zod':
      return parts.shape ?? schemaFields(parts.def?.innerType);
    case 'valibot':
      if (parts.pipe === undefined) return parts.entries ?? schemaFields(parts.wrapped);
      return parts.pipe.slice(1).some(({ kind, type }) => kind === 'schema' || type.endsWith('transform'))
        ? undefined
        : schemaFields(parts.pipe[0]);
    case 'arktype':
      return (parts.json?.required ?? parts.json?.optional) && !parts.json?.index
        ? Object.fromEntries(parts.props.map(({ key, value }) => [key, value]))
        : undefined;
    default:
      return undefined;
  }
}
