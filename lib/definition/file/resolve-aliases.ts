import type * as Yaml from 'yaml';
import type { ProblemCode } from '../../errors/problem';
import { quote } from '../../values/describe-value';

/** Far more than a hand-written spec uses, and few enough to refuse an alias bomb at once. */
const MOST_ALIASED_VALUES = 100_000;

const SLASH_COMMENT = /^\/[/*].*\s|\s\/[/*]/;

/** Something that the parser lets through and a spec must not have. */
export class YamlNodeError extends Error {
  constructor(
    readonly code: ProblemCode,
    message: string,
    readonly node: Yaml.Node,
  ) {
    super(message);
  }
}

export function isMergeKey({ source, type }: Yaml.Scalar): boolean {
  return source === '<<' && type === 'PLAIN';
}

/**
 * Puts each alias's node in its place, and throws a `YamlNodeError` for what would be misread. The parser has its own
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
      const fault = target ? 'is inside its own anchor' : 'has no anchor before it';
      throw new YamlNodeError('syntax_error', `the alias *${alias.source} ${fault}.`, alias);
    }
    aliased += size;
    if (aliased <= MOST_ALIASED_VALUES) return target;
    throw new YamlNodeError('limit_exceeded', `aliases expand to more than ${MOST_ALIASED_VALUES} values.`, alias);
  }

  function visitPairs({ items, flow = false }: Yaml.YAMLMap): void {
    const seen = new Set<string>();
    for (const pair of items) {
      const key = visit(pair.key, flow) as Yaml.Scalar;
      const name = key.source ?? '';
      if (seen.has(name)) throw new YamlNodeError('syntax_error', `the key ${quote(name)} is given twice.`, key);
      if (isJson && (key.type === 'PLAIN' || pair.value === null)) {
        throw new YamlNodeError('syntax_error', `expected "key": value, got ${quote(name)}.`, key);
      }
      seen.add(name);
      pair.value = visit(pair.value, flow);
      if (isMergeKey(key) && !(yaml.isSeq(pair.value) ? pair.value.items : [pair.value]).every(yaml.isMap)) {
        throw new YamlNodeError('syntax_error', '<< takes a mapping or a list of mappings.', key);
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
      throw new YamlNodeError(
        'syntax_error',
        'a comment in YAML starts with #. If this is text, put it in quotes.',
        node,
      );
    }
    if (node.anchor) sizes.set(node, written + aliased - before);
    return node;
  }

  visit(root, false);
}
