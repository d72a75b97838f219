import type * as Yaml from 'yaml';
import { FAULTS, MOST_ALIASED_VALUES, SLASH_COMMENT } from './spec-tree';

const startOf = (node: Yaml.Node): number => node.range?.[0] ?? 0;

export function isMergeKey({ source, type }: Yaml.Scalar): boolean {
  return source === '<<' && type === 'PLAIN';
}

/**
 * Puts each alias's node in its place, and throws a `TextFault` for what would be misread. The parser has its own
 * checks of keys and aliases, but they take quadratic time and do not count aliases of empty collections.
 */
export function resolveAliases(yaml: typeof Yaml, root: unknown, isJson: boolean): void {
  const anchors = new Map<string, Yaml.Node>();
  const sizes = new Map<Yaml.Node, number>();
  let written = 0;
  let aliased = 0;

  function follow(alias: Yaml.Alias): Yaml.Node {
    const target = anchors.get(alias.source);
    const size = target && sizes.get(target);
    if (target === undefined || size === undefined) {
      throw FAULTS.badAlias(startOf(alias), alias.source, target !== undefined);
    }
    aliased += size;
    if (aliased <= MOST_ALIASED_VALUES) return target;
    throw FAULTS.tooManyAliases(startOf(alias));
  }

  function visitPairs({ items, flow = false }: Yaml.YAMLMap): void {
    const seen = new Set<string>();
    for (const pair of items) {
      const key = visit(pair.key, flow) as Yaml.Scalar;
      const name = key.source ?? '';
      if (seen.has(name)) throw FAULTS.doubledKey(startOf(key), name);
      if (isJson && (key.type === 'PLAIN' || pair.value === null)) throw FAULTS.notJsonPair(startOf(key), name);
      seen.add(name);
      pair.value = visit(pair.value, flow);
      if (isMergeKey(key) && !(yaml.isSeq(pair.value) ? pair.value.items : [pair.value]).every(yaml.isMap)) {
        throw FAULTS.badMerge(startOf(key));
      }
    }
  }

  function visit(node: unknown, isInBrackets: boolean): unknown {
    if (yaml.isAlias(node)) return follow(node);
    if (!yaml.isNode(node)) return node;
    const before = written++ + aliased;
    if (node.anchor) anchors.set(node.anchor, node);
    if (yaml.isMap(node)) visitPairs(node);
    else if (yaml.isSeq(node)) node.items = node.items.map((item) => visit(item, node.flow ?? false));
    else if (isInBrackets && yaml.isScalar(node) && node.type === 'PLAIN' && SLASH_COMMENT.test(node.source ?? '')) {
      throw FAULTS.slashComment(startOf(node));
    }
    if (node.anchor) sizes.set(node, written + aliased - before);
    return node;
  }

  visit(root, false);
}
