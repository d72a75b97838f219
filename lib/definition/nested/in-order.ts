import type { RuleTable } from '../check/rules';

/** The options that `table` knows, in the order that checking gives them. The hash of a spec depends on that order. */
export function inOrderOf<T extends object>(table: RuleTable<NoInfer<T>>, options: T): T {
  const keys = (Object.keys(table) as (keyof T)[]).filter((key) => options[key] !== undefined);
  return Object.fromEntries(keys.map((key) => [key, options[key]])) as T;
}
