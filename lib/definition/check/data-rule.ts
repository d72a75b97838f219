import { describeValue } from '../../values/describe-value';
import { isPlainObject } from '../../values/plain-object';
import { DEFAULT_LIMITS } from '../limits';
import { CheckAbandoned, Place, type CheckContext } from './place';
import type { Rule } from './rules';

/** Any value that JSON keeps as it is: `opts`, `memo`, `ui`. */
export const data: Rule<unknown> = (value, place) => copy(value, place, 1);

export function isJsonData(value: unknown): boolean {
  const context: CheckContext = { ...DEFAULT_LIMITS, problems: [], references: [], size: 0, spelling: undefined };
  try {
    data(value, new Place(context));
  } catch (thrown) {
    if (!CheckAbandoned.is(thrown)) throw thrown;
  }
  return context.problems.length === 0;
}

function copy(value: unknown, place: Place, depth: number): unknown {
  place.addToSize(value);
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) return value;
  if (depth > place.context.nestingLimit) {
    place.report(
      'limit_exceeded',
      `contains itself, or nests deeper than ${place.context.nestingLimit} (nestingLimit).`,
    );
    throw new CheckAbandoned();
  }
  if (Array.isArray(value)) return Array.from(value, (item, index) => copy(item, place.at(index), depth + 1));
  if (isPlainObject(value)) {
    const entries = Object.entries(value).filter(([, item]) => item !== undefined);
    return Object.fromEntries(entries.map(([key, item]) => [key, copy(item, place.at(key), depth + 1)]));
  }
  place.report('bad_option', `expected plain data that JSON can hold, got ${describeValue(value)}.`);
  return undefined;
}
