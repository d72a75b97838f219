import { Feature } from '../../errors/feature';
import { isPlainObject, type PlainObject } from '../../values/plain-object';
import type { Rule } from '../check/rules';
import type { Spec } from '../spec';

export const NESTED_SPECS = new Feature<Rule<Spec>>('nested-specs', 'a nested spec');

/** Whether a spec, checked or not, has anything to flatten. */
export function isNested({ states, modifiableStates }: PlainObject): boolean {
  return (
    modifiableStates !== undefined ||
    Object.values(states ?? {}).some((state) => isPlainObject(state) && (state.states ?? state.on) !== undefined)
  );
}
