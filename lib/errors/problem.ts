/** What kind of mistake a definition holds. */
export type ProblemCode =
  | 'bad_spec'
  | 'syntax_error'
  | 'unknown_option'
  | 'missing_option'
  | 'bad_option'
  | 'bad_duration'
  | 'bad_primitive'
  | 'missing_routing'
  | 'unknown_label'
  | 'duplicate_label'
  | 'goto_across_plug'
  | 'route_cycle'
  | 'unknown_state'
  | 'unknown_event'
  | 'unknown_member'
  | 'bad_member'
  | 'parent_cycle'
  | 'missing_initial'
  | 'bad_initial'
  | 'bad_final'
  | 'bad_history'
  | 'bad_parallel'
  | 'conflicting_targets'
  | 'unreachable_transition'
  | 'bad_steps'
  | 'missing_service'
  | 'limit_exceeded';

export type Keys = readonly (string | number)[];

/** A place in a text, counted from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** One mistake in a definition. It has a `line` and a `column` when the definition was read from text. */
export interface Problem extends Partial<Position> {
  readonly code: ProblemCode;
  /** Where in the spec, such as `states.cart.route[1]`. Empty for the spec as a whole. */
  readonly path: string;
  /** The same place as a list of keys, for tools. */
  readonly keys: Keys;
  readonly message: string;
}

export function pathOf(keys: Keys): string {
  return keys
    .map((key, index) => {
      if (typeof key === 'string' && /^[A-Za-z_$][\w$]*$/.test(key)) return index === 0 ? key : `.${key}`;
      return `[${JSON.stringify(key)}]`;
    })
    .join('');
}

export function problem(code: ProblemCode, keys: Keys, message: string): Problem {
  return { code, path: pathOf(keys), keys, message };
}
