import { isPlainObject, type PlainObject } from '../../values/plain-object';
import type { FieldReport } from './field-report';
import { rulesOf } from './libraries';

/** Refuses the nested values of one instance that class-validator would pass without looking inside them. */
export function checkNesting(built: object, given: PlainObject, path: readonly string[], report: FieldReport): void {
  const { nested } = rulesOf(built.constructor);
  for (const [key, value] of Object.entries(built) as [string, unknown][]) {
    const kind = nested.get(key);
    const items: readonly unknown[] = Array.isArray(value) ? value : [value];
    if (kind === 'one' && Array.isArray(value)) {
      report.add([...path, key], `${key} must be an object`);
    } else if (kind === 'list' && items.some(Array.isArray)) {
      report.add([...path, key], `each value in ${key} must be an object`);
    } else if (kind === undefined && items.some(hasRules) && [given[key]].flat().some(isPlainObject)) {
      report.add([...path, key], 'has a class whose rules would not run: give the field @ValidateNested()');
    }
  }
}

function hasRules(value: unknown): boolean {
  return (
    typeof value === 'object' && value !== null && !isPlainObject(value) && rulesOf(value.constructor).all.length > 0
  );
}
