import { isSet } from '../../values/built-in';
import { isPlainObject, type PlainObject } from '../../values/plain-object';
import { objectsIn } from './children';
import type { FieldPath, FieldReport } from './field-report';
import { hasRules, rulesOf } from './rules';
import { wasInstance } from './stored-instances';

/** Refuses the nested values of one instance that class-validator would pass without looking inside them. */
export function checkNesting(built: object, given: PlainObject, path: FieldPath, report: FieldReport): void {
  for (const key of Object.keys(built)) {
    const value = (built as PlainObject)[key];
    if (typeof value !== 'object' || value === null) continue;
    const kind = rulesOf(built.constructor).nested.get(key);
    if (kind === 'one' && (Array.isArray(value) || (isSet(value) && isSet(given[key])))) {
      report.add([...path, key], `${key} must be an object`);
    } else if (kind === 'list' && (Array.isArray(value) || isSet(value)) && [...value].some(isList)) {
      report.add([...path, key], `each value in ${key} must be an object`);
    } else if (kind === undefined && objectsIn(value).some(hasRules) && objectsIn(given[key]).some(isRaw)) {
      report.add([...path, key], 'has a class whose rules would not run: give the field @ValidateNested()');
    }
  }
}

const isList = (value: unknown): boolean => Array.isArray(value) || isSet(value);
const isRaw = (value: object): boolean => isPlainObject(value) && !wasInstance(value);
