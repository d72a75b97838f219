import type { AnyNode } from 'acorn';
import type { Keys } from '../../errors/problem';
import type { Script } from './script';

/**
 * The key or the item that `keys` lead to in a literal. If a value on the way is computed, the last one that is a
 * literal.
 */
export function findOption(script: Script, literal: AnyNode, keys: Keys): AnyNode | undefined {
  const [key, ...rest] = keys;
  const child = key === undefined ? undefined : childOf(script, literal, key);
  return child && (findOption(script, child.value, rest) ?? child.marker);
}

export function childOf(
  script: Script,
  node: AnyNode,
  key: string | number,
  followed = new Set<string>(),
): { marker: AnyNode; value: AnyNode } | undefined {
  if (node.type === 'Identifier') {
    const value = followed.has(node.name) ? undefined : script.constants.get(node.name);
    return value && childOf(script, value, key, followed.add(node.name));
  }
  if (node.type === 'ArrayExpression' && typeof key === 'number') {
    const item = node.elements[key];
    const isShifted = node.elements.slice(0, key + 1).some((each) => each?.type === 'SpreadElement');
    return item && !isShifted ? { marker: item, value: item } : undefined;
  }
  // From the end, since a later property wins.
  for (const property of node.type === 'ObjectExpression' ? node.properties.toReversed() : []) {
    if (property.type === 'SpreadElement') {
      const found = childOf(script, property.argument, key, followed);
      if (found !== undefined) return found;
      continue;
    }
    const { key: marker, computed, value } = property;
    const name = marker.type === 'Literal' ? marker.value : !computed && marker.type === 'Identifier' && marker.name;
    if (name !== false && String(name) === String(key)) return { marker, value };
  }
  return undefined;
}
