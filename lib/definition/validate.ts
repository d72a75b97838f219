import type { Problem } from '../errors/problem';
import { checkSpec } from './check/check-spec';
import type { SpecLimits } from './limits';

/** The verdict of `validate`. */
export type Validation = { readonly ok: true } | { readonly ok: false; readonly problems: readonly Problem[] };

/** The options of `validate`. */
export interface ValidateOptions extends SpecLimits {
  /** The specs that `from` primitives name, by token, so that flows that include each other are found. */
  readonly flows?: Readonly<Record<string, unknown>>;
}

/**
 * Lists every problem of a spec. It takes any value and never throws. The check stops early at a getter that throws,
 * at cyclic data, beyond `sizeLimit`, and after tens of thousands of problems.
 *
 * @example
 * const verdict = validate(JSON.parse(text));
 * if (!verdict.ok) for (const { path, message } of verdict.problems) console.error(path, message);
 */
export function validate(spec: unknown, options: ValidateOptions = {}): Validation {
  const { problems } = checkSpec(spec, options ?? {});
  return problems.length === 0 ? { ok: true } : { ok: false, problems };
}
