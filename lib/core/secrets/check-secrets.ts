import type { Ir } from '../../compiler/ir';
import type { PayloadClass } from '../../dsl/reader/bindings';
import { problem, type Problem } from '../../errors/problem';
import { quote } from '../../values/describe-value';
import { suggest } from '../../values/suggest';
import { PAYLOAD_CLASSES } from '../payload/feature';
import type { PayloadSchema } from '../payload/payload-schema';

/** Finds the secrets that their payload class or schema does not take by that name, which would leave the real field unprotected. */
export function checkSecrets(
  { events, states }: Ir,
  typeOf: (name: string) => PayloadClass | PayloadSchema | undefined,
): Problem[] {
  return Object.entries({ transitions: events, states }).flatMap(([section, members]) =>
    members.flatMap(({ name, payload, secret = [] }) => {
      const type = payload === null ? undefined : typeOf(payload);
      const faults = type === undefined ? [] : secret.flatMap((path) => faultOf(type, path) ?? []);
      return faults.map((message) => problem('bad_option', [section, name, 'secret'], message));
    }),
  );
}

function faultOf(type: PayloadClass | PayloadSchema, path: string): string | undefined {
  const field = path.replace(/\..*/, '');
  if (typeof type === 'function') return PAYLOAD_CLASSES.get().secretFault(type, field);
  const { fields } = type;
  if (fields === undefined || fields.has(field) || fields.has(path)) return undefined;
  return `the schema has no field ${quote(field)}.${suggest(field, fields.keys())}`;
}
