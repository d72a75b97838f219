import type * as Yaml from 'yaml';
import { problem, type Keys, type Position, type Problem } from '../../errors/problem';
import { quote } from '../../values/describe-value';
import { messageOf } from '../../values/thrown';
import { camelCase } from '../check/rules';
import { isMergeKey, resolveAliases, YamlNodeError } from './resolve-aliases';

const TOO_DEEP = 'nests too deeply to be read, far beyond nestingLimit';
const REWORDED: Partial<Record<Yaml.ErrorCode, string>> = {
  MULTIPLE_DOCS: 'a spec file holds one document, and a second starts here',
  RESOURCE_EXHAUSTION: TOO_DEEP,
};

/** The text of a spec, parsed. JSON goes through the YAML parser too, which gives lines. */
export class SpecDocument {
  readonly problems: Problem[] = [];
  readonly value: unknown;

  private readonly yaml = require('yaml') as typeof Yaml;
  private readonly lines = new this.yaml.LineCounter();
  private readonly document: Yaml.Document;
  private readonly indexes = new Map<unknown, ReadonlyMap<string, Yaml.Pair>>();

  constructor(text: string) {
    // The JSON schema refuses bare words, so that `tru` is an error and not a string.
    const json = asJson(text);
    this.document = this.yaml.parseDocument(json ?? text, {
      schema: json === undefined ? 'core' : 'json',
      merge: true,
      stringKeys: true,
      uniqueKeys: false,
      prettyErrors: false,
      lineCounter: this.lines,
    });

    // Only the first: later errors are mostly caused by it.
    const [fault] = [...this.document.errors, ...this.document.warnings].sort((a, b) => a.pos[0] - b.pos[0]);
    if (fault !== undefined) {
      const code = fault.code === 'RESOURCE_EXHAUSTION' ? 'limit_exceeded' : 'syntax_error';
      const isBareWord = json !== undefined && fault.message.startsWith('Unresolved plain scalar');
      const word = text.slice(fault.pos[0], fault.pos[1]);
      const message = isBareWord
        ? `JSON has no value ${quote(word)}. If this is text, put it in double quotes`
        : (REWORDED[fault.code] ?? fault.message);
      const position = this.positionAt(fault.pos[0]);
      const hint = pasteHint(text.split('\n', position.line).at(-1) ?? '');
      this.problems.push({ ...problem(code, [], `${message}.${hint}`), ...position });
      return;
    }
    try {
      resolveAliases(this.yaml, this.document.contents, json !== undefined);
      this.value = this.document.toJS();
    } catch (thrown) {
      this.problems.push(this.problemOf(thrown));
    }
  }

  /** How the scalar at a place was typed, so that the name `007` does not become `7`. */
  spelling(keys: Keys): string | undefined {
    const { node, isExact } = this.find(keys);
    return isExact && this.yaml.isScalar(node) ? node.source : undefined;
  }

  /** The keys of the mapping at a place, as written. An object would put those that look like numbers first. */
  keysAt(keys: Keys): string[] {
    return [...this.pairsOf(this.find(keys).node).keys()];
  }

  /** Where a place is in the text, or failing that, the nearest place round it. */
  locate(keys: Keys): Position {
    return this.positionAt(this.find(keys).offset);
  }

  private find(keys: Keys): { node: unknown; offset: number; isExact: boolean } {
    const { isNode, isSeq } = this.yaml;
    let node: unknown = this.document.contents;
    let offset = this.document.contents?.range?.[0] ?? 0;
    for (const key of keys) {
      const pairs = this.pairsOf(node);
      const pair = pairs.get(String(key)) ?? [...pairs].find(([name]) => camelCase(name) === key)?.[1];
      const child: unknown = isSeq(node) && typeof key === 'number' ? node.items[key] : pair?.value;
      const marker = pair?.key ?? child;
      if (!isNode(marker)) return { node, offset, isExact: false };
      offset = marker.range?.[0] ?? offset;
      node = child;
    }
    return { node, offset, isExact: true };
  }

  /** A mapping's pairs by key, with those that `<<` merges in. Its own win, and then the first merged. */
  private pairsOf(node: unknown): ReadonlyMap<string, Yaml.Pair> {
    const known = this.indexes.get(node);
    if (known !== undefined) return known;
    const pairs = new Map<string, Yaml.Pair>();
    for (const pair of this.yaml.isMap(node) ? node.items : []) {
      if (!isMergeKey(pair.key as Yaml.Scalar)) {
        pairs.set(String(pair.key), pair);
        continue;
      }
      for (const source of this.yaml.isSeq(pair.value) ? pair.value.items : [pair.value]) {
        for (const [name, merged] of this.pairsOf(source)) if (!pairs.has(name)) pairs.set(name, merged);
      }
    }
    this.indexes.set(node, pairs);
    return pairs;
  }

  private problemOf(thrown: unknown): Problem {
    if (thrown instanceof YamlNodeError) {
      return { ...problem(thrown.code, [], thrown.message), ...this.positionAt(thrown.node.range?.[0] ?? 0) };
    }
    return thrown instanceof RangeError
      ? problem('limit_exceeded', [], `${TOO_DEEP}.`)
      : problem('syntax_error', [], `${messageOf(thrown)}.`);
  }

  private positionAt(offset: number): Position {
    const { line, col } = this.lines.linePos(offset);
    return { line, column: col };
  }
}

/** Names what a paste from a web page leaves in a line, which the parser's own message does not. */
function pasteHint(line: string): string {
  if (line.startsWith('```')) return ' Remove the Markdown fence.';
  return line.includes('\u00A0') ? ' The line holds a no-break space: use a plain one.' : '';
}

const STRING_OR_COMMENT = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|'[^'\n]*'?|\/\/[^\n]*|\/\*[^]*?(\*\/|$)/g;

/**
 * The text with spaces in place of its comments, so that lines and columns hold, or `undefined` if it is not JSON.
 * YAML would take a comment for the start of the next key. One that never ends is left for the parser to refuse.
 */
function asJson(text: string): string | undefined {
  if (!/^\s*[{/]/.test(text)) return undefined;
  const bare = text.replace(STRING_OR_COMMENT, (found, end?: string) =>
    found.startsWith('/') && end !== '' ? found.replace(/[^\n]/g, ' ') : found,
  );
  return /^\s*\{\s*"/.test(bare) ? bare : undefined;
}
