import { classNamesOf, markAsInstance } from '../core/payload/stored-instances';
import { getOwn, setOwn, type PlainObject } from '../values/plain-object';

/** Says which objects of a stored payload were instances of payload classes. It follows the payload's own shape. */
export interface InstanceTree {
  /** The names of the class and its bases. */
  classes?: readonly string[];
  within?: Record<string, InstanceTree>;
}

export function addInstance(tree: InstanceTree, path: readonly (string | number)[], instance: object): void {
  let node = tree;
  for (const key of path) {
    const within = (node.within ??= {});
    if (!Object.hasOwn(within, key)) setOwn(within, key, {});
    node = within[key] as InstanceTree;
  }
  node.classes = classNamesOf(instance);
}

export function markInstances({ classes, within = {} }: InstanceTree, value: unknown): void {
  if (typeof value !== 'object' || value === null) return;
  if (classes !== undefined) markAsInstance(value, classes);
  for (const [key, inner] of Object.entries(within)) markInstances(inner, getOwn(value as PlainObject, key));
}
