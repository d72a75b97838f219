import type { Schema } from '../../dsl/types/schema';

import { listOf, type OneOrMany } from '../../values/one-or-many';

type Fields = Record<string, Schema>;

interface ArkJson extends Partial<Record<'required' | 'optional', readonly { readonly key: string }[]>> {
  readonly index?: unknown;
  readonly undeclared?: unknown;
}

/** The public members by which the three libraries show the fields of an object. Standard Schema has none. */
interface Parts {
  readonly '~standard': { readonly vendor?: string };
  // zod
  readonly shape?: Fields;
  readonly def?: { readonly innerType?: Parts };
  readonly _def?: { readonly innerType?: Parts; readonly schema?: Parts; readonly effect?: { readonly type: string } };
  // valibot
  readonly entries?: Fields;
  readonly wrapped?: Parts;
  readonly pipe?: readonly (Parts & { readonly kind: string; readonly type: string })[];
  // arktype
  readonly json?: ArkJson;
  readonly in: { readonly json: OneOrMany<ArkJson> };
  readonly props: readonly { readonly key: string; readonly value: Schema }[];
}

/** The schema of each field. Nothing for a union, an object that is transformed as a whole, or another library's. */
export function schemaFields(schema: object | undefined): Fields | undefined {
  const parts = schema as Parts | undefined;
  switch (parts?.['~standard'].vendor) {
    case 'zod':
      if (parts._def?.effect?.type === 'refinement') return schemaFields(parts._def.schema);
      return parts.shape ?? schemaFields((parts.def ?? parts._def)?.innerType);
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

/** The keys of the input of an arktype schema, in any of its branches. Nothing if it says itself what becomes of others. */
export function arktypeKeys(schema: object): string[] | undefined {
  const parts = schema as Parts;
  if (parts['~standard'].vendor !== 'arktype') return undefined;
  const branches = listOf(parts.in.json);
  const keys = branches.flatMap(({ required = [], optional = [] }) => [...required, ...optional].map(({ key }) => key));
  return keys.length === 0 || branches.some(({ index, undeclared }) => index ?? undeclared) ? undefined : keys;
}
