import { isMap, isSet } from '../../values/built-in';
import { isClassless, type PlainObject } from '../../values/plain-object';

export function isCollection(value: unknown): value is unknown[] | Set<unknown> | Map<unknown, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  return Array.isArray(value) || (!isClassless(value) && (isSet(value) || isMap(value)));
}

/** Visits the items of a list, a `Set` or a `Map`, or the fields of another object, each with its key in a path. */
export function forEachChild(value: object, visit: (child: unknown, key: string | number) => void): void {
  let index = 0;
  if (Array.isArray(value)) for (; index < value.length; index++) visit(value[index], index);
  else if (!isCollection(value)) for (const key of Object.keys(value)) visit((value as PlainObject)[key], key);
  else if (isSet(value)) value.forEach((child) => visit(child, index++));
  else value.forEach((child, key) => visit(child, typeof key === 'string' || typeof key === 'number' ? key : index++));
}

/** The objects in a collection and in the collections within it, or the value itself if it is another object. */
export function objectsIn(value: unknown): object[] {
  if (typeof value !== 'object' || value === null) return [];
  if (!isCollection(value)) return [value];
  const found = new Set<object>([value]);
  const add = (child: unknown): unknown => typeof child === 'object' && child !== null && found.add(child);
  for (const each of found) if (isCollection(each)) forEachChild(each, add);
  return [...found].filter((each) => !isCollection(each));
}
