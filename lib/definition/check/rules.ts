import type { ProblemCode } from '../../errors/problem';
import { describeValue, quote } from '../../values/describe-value';
import { millisecondsOf, type Duration } from '../../values/duration';
import type { OneOrMany } from '../../values/one-or-many';
import { getOwn, isPlainObject, setOwn, type PlainObject } from '../../values/plain-object';
import { suggest } from '../../values/suggest';
import type { Place, ReferenceKind } from './place';

/**
 * Checks the shape of one value and gives a clean copy, or reports it and gives `undefined`. Later checks work on the
 * copy, so one malformed option hides no other problem.
 */
export type Rule<T> = (value: unknown, place: Place) => T | undefined;

export type RuleTable<T> = { readonly [K in keyof T]?: Rule<T[K]> };

export function expecting<T>(
  what: string,
  accepts: (value: unknown) => boolean,
  code: ProblemCode = 'bad_option',
): Rule<T> {
  return (value, place) => {
    place.addToSize(value);
    if (accepts(value)) return value as T;
    place.report(code, `expected ${what}, got ${describeValue(value)}.`);
    return undefined;
  };
}

export const flag = expecting<boolean>('true or false', (value) => typeof value === 'boolean');
export const finiteNumber = expecting<number>('a number', Number.isFinite);
export const positiveInteger = expecting<number>(
  'a whole number of 1 or more',
  (value) => Number.isSafeInteger(value) && (value as number) > 0,
);
export const duration = expecting<Duration>(
  "milliseconds or a text such as '30m', with one unit of ms, s, m, h, d, w or y",
  (value) => millisecondsOf(value) !== undefined,
  'bad_duration',
);

const text = expecting<string>('a name', (value) => typeof value === 'string' && value !== '');
const object = expecting<PlainObject>('an object', isPlainObject);
const array = expecting<unknown[]>('a list', Array.isArray);

/** In a file, `404` or `true` is a name wherever a name belongs. */
export const name: Rule<string> = (value, place) => {
  const { spelling } = place.context;
  const isBareScalar = spelling !== undefined && (typeof value === 'number' || typeof value === 'boolean');
  return text(isBareScalar ? (spelling(place.keys) ?? String(value)) : value, place);
};

export function reference(kind: ReferenceKind): Rule<string> {
  return (value, place) => {
    const found = name(value, place);
    if (found !== undefined) place.refer(kind, found);
    return found;
  };
}

export function oneOf<const T extends string>(...choices: T[]): Rule<T> {
  return (value, place) => {
    const spelt = typeof value === 'string' && place.context.spelling !== undefined ? camelCase(value) : undefined;
    const found = choices.find((choice) => choice === value || camelCase(choice) === spelt);
    if (found !== undefined) return found;
    const hint = typeof value === 'string' ? suggest(value, choices) : '';
    place.report('bad_option', `expected ${choices.map(quote).join(' or ')}, got ${describeValue(value)}.${hint}`);
    return undefined;
  };
}

export function list<T>(item: Rule<T>): Rule<readonly T[]> {
  return (value, place) => {
    const items = array(value, place);
    return (
      items && Array.from(items, (each, index) => item(each, place.at(index))).filter((each) => each !== undefined)
    );
  };
}

export function oneOrMany<T>(item: Rule<T>): Rule<OneOrMany<T>> {
  const many = list(item);
  return (value, place) => (Array.isArray(value) ? many(value, place) : item(value, place));
}

/** An object whose keys are the user's names. A bad entry keeps its name, with `fallback` as its value. */
export function record<T>(item: Rule<T>, fallback: T): Rule<Readonly<Record<string, T>>> {
  return (value, place) => {
    const entries = object(value, place);
    if (entries === undefined) return undefined;
    const clean: Record<string, T> = {};
    for (const [key, entry] of Object.entries(entries)) {
      text(key, place.at(key));
      setOwn(clean, key, item(entry, place.at(key)) ?? fallback);
    }
    return clean;
  };
}

/** For an option, the words that the decorators or other libraries have for it. The first that fits is the hint. */
const MISTAKEN_NAMES = Object.entries({
  initialState: /^initial$/,
  initial: /^initialState$/,
  transitions: /^(events|on)$/,
  // A tool that reads YAML 1.1 writes the key `on` back as `true`.
  on: /^(events|transitions|true)$/,
  if: /^(guard|cond)$/,
  to: /^target$/,
  states: /^((sub|child|nested)-?states|children|regions)$/i,
  parent: /^((sub|child|nested)?-?states|children|regions)$/i,
  entry: /^(after|on)?-?ent(er|ry)$/i,
  exit: /^(before|on)?-?(leave|exit)$/i,
  afterExit: /^after-?leave$/i,
  timer: /^after$/,
});

/** An object with known keys. The copy has them in the order of the table. */
export function options<T>(table: RuleTable<T>, required: readonly (keyof T & string)[] = []): Rule<T> {
  const rules = table as Readonly<Record<string, Rule<unknown>>>;
  const inOrder = Object.entries(rules);
  return (value, place) => {
    const isFromFile = place.context.spelling !== undefined;
    const given = object(isFromFile ? (value ?? {}) : value, place);
    if (given === undefined) return undefined;

    const spelt = new Map<string, string>();
    for (const key of Object.keys(given)) {
      const option = isFromFile ? camelCase(key) : key;
      const earlier = spelt.get(option);
      if (getOwn(rules, option) === undefined) {
        // Before near misses, since `beforeExit` is close to `beforeEntry` and means `exit`.
        const meant = MISTAKEN_NAMES.find(([ours, theirs]) => ours in rules && theirs.test(camelCase(key)));
        const hint =
          suggest(meant?.[0] ?? option, Object.keys(rules)) ||
          ` The options here are ${Object.keys(rules).join(', ')}.`;
        place.at(key).report('unknown_option', `no option ${quote(key)}.${hint}`);
      } else if (earlier !== undefined) {
        place.at(key).report('bad_option', `given twice, as ${quote(earlier)} and as ${quote(key)}.`);
      } else if (given[key] !== undefined) spelt.set(option, key);
    }

    const clean: PlainObject = {};
    for (const [option, rule] of inOrder) {
      const key = spelt.get(option);
      const checked = key === undefined ? undefined : rule(given[key], place.at(key));
      if (checked !== undefined) clean[option] = checked;
    }
    for (const option of required) {
      if (!spelt.has(option)) place.at(option).report('missing_option', `${quote(option)} is required.`);
    }
    return clean as T;
  };
}

export function camelCase(key: string): string {
  return !key.includes('_') ? key : key.replace(/(?<=[a-z])_([a-z])/g, (_, letter: string) => letter.toUpperCase());
}
