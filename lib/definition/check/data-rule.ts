import { describeValue } from '../../values/describe-value';
import { isPlainObject, setOwn, type PlainObject } from '../../values/plain-object';
import { DEFAULT_LIMITS } from '../limits';
import { CheckAbandoned, newContext, Place } from './place';
import type { Rule } from './rules';

/** Any value that JSON keeps as it is: `opts`, `memo`, `ui`. */
export const data: Rule<unknown> = (value, place) => copy(value, place, 1);

export function isJsonData(value: unknown): boolean {
  const context = newContext(DEFAULT_LIMITS);
  try {
    data(value, new Place(context));
  } catch (thrown) {
    if (!CheckAbandoned.is(thrown)) throw thrown;
  }
  return context.problems.all.length === 0;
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
  // What was read from a file is nobody else's, and a copy would double its memory.
  const isOwn = place.context.spelling !== undefined;
  if (Array.isArray(value)) {
    const items: unknown[] = isOwn ? value : new Array<unknown>(Math.min(value.length, place.context.sizeLimit));
    for (let index = 0; index < value.length; index++) items[index] = copy(value[index], place.at(index), depth + 1);
    return items;
  }
  if (isPlainObject(value)) {
    const entries: PlainObject = isOwn ? value : {};
    for (const key of Object.keys(value)) {
      const item = value[key];
      if (item === undefined) continue;
      place.addToSize(key);
      const clean = copy(item, place.at(key), depth + 1);
      if (!isOwn) setOwn(entries, key, clean);
    }
    return entries;
  }
  place.report('bad_option', `expected plain data that JSON can hold, got ${describeValue(value)}.`);
  return undefined;
}
