import { formerClassNamesOf, markAsInstance } from '../core/payload/stored-instances';
import { getOwn, isPlainObject, setOwn, type PlainObject } from '../values/plain-object';

/** Says which objects of a stored payload were instances of payload classes. It follows the payload's own shape. */
export interface InstanceTree {
  /** The names of the class and its bases. */
  classes?: readonly string[];
  within?: Record<string, InstanceTree>;
}

export function addInstance(tree: InstanceTree, path: readonly (string | number)[], classes: readonly string[]): void {
  let node = tree;
  for (const key of path) {
    const within = (node.within ??= {});
    if (!Object.hasOwn(within, key)) setOwn(within, key, {});
    node = within[key] as InstanceTree;
  }
  node.classes = classes;
}

/** Adds the objects that `markInstances` has marked. */
export function addFormerInstances(tree: InstanceTree, path: readonly string[], value: unknown): void {
  if (!isPlainObject(value) && !Array.isArray(value)) return;
  const classes = formerClassNamesOf(value);
  if (classes !== undefined) addInstance(tree, path, classes);
  for (const [key, inner] of Object.entries(value)) addFormerInstances(tree, [...path, key], inner);
}

export function markInstances({ classes, within = {} }: InstanceTree, value: unknown): void {
  if (typeof value !== 'object' || value === null) return;
  if (classes !== undefined) markAsInstance(value, classes);
  for (const [key, inner] of Object.entries(within)) markInstances(inner, getOwn(value as PlainObject, key));
}
