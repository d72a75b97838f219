import type { Ir } from '../../compiler/ir';
import type { PayloadClass } from '../../dsl/reader/bindings';
import { problem, type Problem } from '../../errors/problem';
import { quote } from '../../values/describe-value';
import { suggest } from '../../values/suggest';
import { shapeOf } from '../payload/class-shape';
import { rulesOf } from '../payload/rules';

/** Finds the secrets that their payload class does not take by that name, which would leave the real field unprotected. */
export function checkSecrets({ events, states }: Ir, classOf: (name: string) => PayloadClass | undefined): Problem[] {
  return Object.entries({ transitions: events, states }).flatMap(([section, members]) =>
    members.flatMap(({ name, payload, secret = [] }) => {
      const type = payload === null ? undefined : classOf(payload);
      const faults = type === undefined ? [] : secret.flatMap((path) => faultOf(type, path.replace(/\..*/, '')) ?? []);
      return faults.map((message) => problem('bad_option', [section, name, 'secret'], message));
    }),
  );
}

function faultOf(type: PayloadClass, field: string): string | undefined {
  const fields = rulesOf(type).all.map(({ propertyName }) => propertyName);
  if (!fields.includes(field)) return `${type.name} has no field ${quote(field)} with a rule.${suggest(field, fields)}`;
  const [sentAs = field] = [...shapeOf(type).fieldByAlias].find(([, named]) => named === field) ?? [];
  return sentAs === field
    ? undefined
    : `@Expose has ${quote(field)} sent as ${quote(sentAs)}, which would be logged. Give a secret one name.`;
}
