import { pathOf, type Keys } from '../../errors/problem';

export type WarningCode =
  | 'unreachable_state'
  | 'no_way_out'
  | 'unused_component'
  | 'unused_compensation'
  | 'unreachable_step'
  | 'unused_defer'
  | 'deferred_secret'
  | 'tbd'
  | 'implicit_order';

/** Something that is allowed and probably not meant. Where there is doubt, no warning is raised. */
export interface Warning {
  readonly code: WarningCode;
  readonly keys: Keys;
  readonly path: string;
  readonly message: string;
}

export function warning(code: WarningCode, keys: Keys, message: string): Warning {
  return { code, keys, path: pathOf(keys), message };
}
