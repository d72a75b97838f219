import { loadYaml } from '../../platform/yaml';
import type * as Yaml from 'yaml';
import { quote } from '../../values/describe-value';
import { DEFAULT_LIMITS } from '../limits';
import { isMergeKey, resolveAliases } from './resolve-aliases';
import { FAULTS, TextFault, type SpecTree } from './spec-tree';

/** A token takes the package some 300 bytes and 3 µs, so the default `sizeLimit` pays for about a second. */
const BYTES_PER_TOKEN = 25;
/** The package runs out of stack before this depth, but only after it has parsed all of the text. */
const MOST_LEVELS = 5_000;
/** Cutting a text short makes faults of its own, within this many tokens of the cut. */
const TOKENS_NEAR_CUT = 100;

/** All of YAML 1.2, and JSON too, by the `yaml` package. It is slow, so it is given only as much as `sizeLimit` pays for. */
export class FullParser {
  private readonly yaml = loadYaml();
  private readonly mostTokens: number;

  constructor(
    private readonly isJson: boolean,
    sizeLimit: number,
  ) {
    this.mostTokens = Math.max(sizeLimit, DEFAULT_LIMITS.sizeLimit) / BYTES_PER_TOKEN;
  }

  canAfford(text: string): boolean {
    if (text.length < this.mostTokens / 4) return true;
    let tokens = 0;
    for (const token of new this.yaml.Lexer().lex(text))
      if ((tokens += weightOf(token)) > this.mostTokens) return false;
    return true;
  }

  /** For a text that it can afford. Throws the first `TextFault`. `written` is the text with its JSON comments. */
  parse(text: string, written: string): SpecTree {
    const { isMap, isNode, isScalar, isSeq } = this.yaml;
    const document = this.compose(text, written, this.mostTokens);
    resolveAliases(this.yaml, document.contents, this.isJson);
    return {
      value: document.toJS(),
      root: document.contents,
      offsetOf: (node) => (isNode(node) ? node.range?.[0] : undefined),
      spellingOf: (node) => (isScalar(node) ? node.source : undefined),
      itemsOf: (node) => (isSeq(node) ? node.items : undefined),
      pairsOf: (node) =>
        (isMap<Yaml.Scalar>(node) ? node.items : []).map(({ key, value }) => ({
          key: String(key),
          isMerge: isMergeKey(key),
          offset: key.range?.[0] ?? 0,
          value,
        })),
    };
  }

  /** Throws the first syntax error near the start of a text of any length, if there is one. */
  checkSyntax(text: string, written: string): void {
    this.compose(text, written, this.mostTokens / 2);
  }

  private compose(text: string, written: string, mostTokens: number): Yaml.Document {
    const { tokens, soundUntil, tooDeepAt } = this.tokenize(text, mostTokens);
    const composer = new this.yaml.Composer({
      // The JSON schema refuses bare words, so that `tru` is an error and not a string.
      schema: this.isJson ? 'json' : 'core',
      merge: true,
      stringKeys: true,
      uniqueKeys: false,
    });
    const [document, second] = withoutStackTraces(() => {
      const [first, next] = composer.compose(tokens, true, text.length);
      return [first as Yaml.Document.Parsed, next] as const;
    });
    if (second !== undefined) {
      const message = 'a spec file holds one document, and a second starts here';
      document.errors.push(new this.yaml.YAMLParseError([second.range[0], second.range[1]], 'MULTIPLE_DOCS', message));
    }

    // Only the first: later errors are mostly caused by it. In `{{{{`, though, the fault is the depth and not the keys.
    const [first] = [...document.errors, ...document.warnings]
      .filter(({ pos, code }) => pos[0] < soundUntil && (tooDeepAt === undefined || code !== 'NON_STRING_KEY'))
      .sort((a, b) => a.pos[0] - b.pos[0]);
    if (first !== undefined) throw this.reword(first, written);
    if (tooDeepAt !== undefined) throw FAULTS.tooDeep(tooDeepAt);
    return document;
  }

  /** Stops where the text gets too deep or too long. */
  private tokenize(
    text: string,
    mostTokens: number,
  ): { tokens: Yaml.CST.Token[]; soundUntil: number; tooDeepAt: number | undefined } {
    const parser = new this.yaml.Parser();
    const tokens: Yaml.CST.Token[] = [];
    let [weight, sinceLimit, soundUntil] = [0, 0, Infinity];
    let tooDeepAt: number | undefined;
    for (const token of new this.yaml.Lexer().lex(text)) {
      weight += weightOf(token);
      if (parser.stack.length > MOST_LEVELS) tooDeepAt ??= parser.offset;
      if (weight > mostTokens || tooDeepAt !== undefined) {
        soundUntil = Math.min(soundUntil, parser.offset);
        if (++sinceLimit > TOKENS_NEAR_CUT || weight > 2 * mostTokens) break;
      }
      for (const parsed of parser.next(token)) tokens.push(parsed);
    }
    return { tokens: [...tokens, ...parser.end()], soundUntil, tooDeepAt };
  }

  private reword({ code, message, pos: [start, end] }: Yaml.YAMLError, written: string): TextFault {
    const hint = pasteHint(lineAround(written, start));
    if (code === 'RESOURCE_EXHAUSTION') return FAULTS.tooDeep(start, hint);
    const isBareWord = this.isJson && message.startsWith('Unresolved plain scalar');
    const words = isBareWord
      ? `JSON has no value ${quote(written.slice(start, end))}. If this is text, put it in double quotes`
      : message;
    return new TextFault('syntax_error', `${words}.${hint}`, start);
  }
}

/** The package builds a scalar line by line, and a double-quoted one character by character. */
function weightOf(token: string): number {
  if (token.length < 100) return 1;
  let lines = 0;
  for (let at = token.indexOf('\n'); at >= 0; at = token.indexOf('\n', at + 1)) lines++;
  return 1 + lines / 4 + (token.startsWith('"') ? token.length / 10 : 0);
}

/** The package makes an `Error` for each fault. A text can have one in every token, and the traces are most of the cost. */
function withoutStackTraces<T>(work: () => T): T {
  const { stackTraceLimit } = Error;
  Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    return work();
  } finally {
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  }
}

function lineAround(text: string, offset: number): string {
  const start = offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
  return text.slice(start).split('\n', 1)[0] ?? '';
}

/** Names what a paste from a web page leaves in a line, which the parser's own message does not. */
function pasteHint(line: string): string {
  if (line.startsWith('```')) return ' Remove the Markdown fence.';
  return line.includes('\u00A0') ? ' The line holds a no-break space: use a plain one.' : '';
}
