import { loadYaml } from '../../platform/yaml';
import type * as Yaml from 'yaml';
import { problem, type Keys, type Position, type Problem } from '../../errors/problem';
import { messageOf } from '../../values/thrown';
import { camelCase } from '../check/rules';
import { FullParser } from './full-parser';
import { QuickParser } from './quick-parser';
import { UnusualSyntax } from './scanner';
import { FAULTS, TextFault, type SpecTree, type TreePair } from './spec-tree';

/** What is inside a node, for looking up. */
interface Children {
  readonly items: readonly unknown[] | undefined;
  /** With the pairs that `<<` merges in. */
  readonly pairs: ReadonlyMap<string, TreePair>;
  inCamelCase?: ReadonlyMap<string, TreePair>;
}

/** The text of a spec, parsed. JSON is parsed as YAML is, which gives lines. */
export class SpecDocument {
  readonly problems: Problem[] = [];
  readonly value: unknown;

  /** Only a document with no problems has it, and only such a one is asked about places. */
  private readonly tree!: SpecTree;
  private readonly children = new Map<unknown, Children>();
  private lines: Yaml.LineCounter | undefined = undefined;

  constructor(
    private readonly text: string,
    sizeLimit: number,
  ) {
    try {
      this.tree = parse(text, sizeLimit);
      this.value = this.tree.value;
    } catch (thrown) {
      this.problems.push(this.problemOf(thrown instanceof RangeError ? FAULTS.tooDeep() : thrown));
    }
  }

  /** How the scalar at a place was typed, so that the name `007` does not become `7`. */
  spelling(keys: Keys): string | undefined {
    const { node, isExact } = this.find(keys);
    return isExact ? this.tree.spellingOf(node) : undefined;
  }

  /** The keys of the mapping at a place, as written. An object would put those that look like numbers first. */
  keysAt(keys: Keys): string[] {
    return [...this.childrenOf(this.find(keys).node).pairs.keys()];
  }

  /** Where a place is in the text, or failing that, the nearest place round it. */
  locate(keys: Keys): Position {
    return this.positionAt(this.find(keys).offset);
  }

  private find(keys: Keys): { node: unknown; offset: number; isExact: boolean } {
    const { tree } = this;
    let node = tree.root;
    let offset = tree.offsetOf(node) ?? 0;
    for (const key of keys) {
      const children = this.childrenOf(node);
      const pair = pairAt(children, key);
      const child = typeof key === 'number' && children.items ? children.items[key] : pair?.value;
      const start = pair?.offset ?? (child === undefined ? undefined : tree.offsetOf(child));
      if (start === undefined) return { node, offset, isExact: false };
      offset = start;
      node = child;
    }
    return { node, offset, isExact: true };
  }

  /** A mapping's own pairs win, and then the first merged. */
  private childrenOf(node: unknown): Children {
    const known = this.children.get(node);
    if (known !== undefined) return known;
    const pairs = new Map<string, TreePair>();
    for (const pair of this.tree.pairsOf(node)) {
      if (!pair.isMerge) {
        pairs.set(pair.key, pair);
        continue;
      }
      for (const source of this.tree.itemsOf(pair.value) ?? [pair.value]) {
        for (const [name, merged] of this.childrenOf(source).pairs) if (!pairs.has(name)) pairs.set(name, merged);
      }
    }
    const children = { items: this.tree.itemsOf(node), pairs };
    this.children.set(node, children);
    return children;
  }

  private problemOf(thrown: unknown): Problem {
    if (!(thrown instanceof TextFault)) return problem('syntax_error', [], `${messageOf(thrown)}.`);
    const { code, message, offset } = thrown;
    return { ...problem(code, [], message), ...(offset === undefined ? {} : this.positionAt(offset)) };
  }

  private positionAt(offset: number): Position {
    const { line, col } = (this.lines ??= linesOf(this.text)).linePos(offset);
    return { line, column: col };
  }
}

/** Throws the first `TextFault`. */
function parse(written: string, sizeLimit: number): SpecTree {
  const json = asJson(written);
  const text = json ?? written;
  const full = new FullParser(json !== undefined, sizeLimit);
  if (full.canAfford(text)) return full.parse(text, written);

  const quick = new QuickParser(text, json !== undefined);
  try {
    return quick.parse();
  } catch (thrown) {
    // The full parser words every syntax error, and can afford what is left when the sound parts are taken out.
    full.checkSyntax(quick.outline.hollowText(), written);
    if (!(thrown instanceof UnusualSyntax)) throw thrown;
    const message = 'the file is too large for the syntax here, such as a tag. Use simpler YAML, or raise sizeLimit.';
    throw new TextFault('limit_exceeded', message, thrown.offset);
  }
}

function pairAt(children: Children, key: string | number): TreePair | undefined {
  const pair = children.pairs.get(String(key));
  if (pair !== undefined || typeof key === 'number') return pair;
  children.inCamelCase ??= new Map([...children.pairs].reverse().map(([name, each]) => [camelCase(name), each]));
  return children.inCamelCase.get(key);
}

function linesOf(text: string): Yaml.LineCounter {
  const lines = new (loadYaml().LineCounter)();
  let start = 0;
  do lines.addNewLine(start);
  while ((start = text.indexOf('\n', start) + 1) > 0);
  return lines;
}

const STRING_OR_COMMENT = /"[^"\n]*"?|'[^'\n]*'?|\/\/[^\n]*|\/\*[^]*?(\*\/|$)/g;

/**
 * The text with spaces in place of its comments, so that lines and columns hold, or `undefined` if it is not JSON.
 * YAML would take a comment for the start of the next key. One that never ends is left for the parser to refuse.
 */
function asJson(text: string): string | undefined {
  if (!/^\s*[{/]/.test(text)) return undefined;
  const pieces: string[] = [];
  let copied = 0;
  // Escapes are masked first, since a pattern that steps over millions of them runs out of stack.
  const searched = /\/[/*]/.test(text) ? text.replace(/\\[\\"]/g, '__') : '';
  for (const { 0: found, 1: end, index } of searched.matchAll(STRING_OR_COMMENT)) {
    if (!found.startsWith('/') || end === '') continue;
    const spaces = end === undefined ? ' '.repeat(found.length) : found.replace(/[^\n]/g, ' ');
    pieces.push(text.slice(copied, index), spaces);
    copied = index + found.length;
  }
  const bare = pieces.join('') + text.slice(copied);
  return /^\s*\{\s*"/.test(bare) ? bare : undefined;
}
