import type { Ir } from '../../compiler/ir';
import type { PayloadClass } from '../../dsl/reader/bindings';
import { problem, type Problem } from '../../errors/problem';
import { PAYLOAD_CLASSES } from '../payload/feature';

/** Finds the secrets that their payload class does not take by that name, which would leave the real field unprotected. */
export function checkSecrets({ events, states }: Ir, classOf: (name: string) => PayloadClass | undefined): Problem[] {
  return Object.entries({ transitions: events, states }).flatMap(([section, members]) =>
    members.flatMap(({ name, payload, secret = [] }) => {
      const type = payload === null ? undefined : classOf(payload);
      const faults =
        type === undefined
          ? []
          : secret.flatMap((path) => PAYLOAD_CLASSES.get().secretFault(type, path.replace(/\..*/, '')) ?? []);
      return faults.map((message) => problem('bad_option', [section, name, 'secret'], message));
    }),
  );
}
