import type * as Yaml from 'yaml';

/** The quick parser has met a mistake, or syntax that it leaves to the full parser. */
export class UnusualSyntax extends Error {
  constructor(readonly offset: number) {
    super('unusual syntax');
  }
}

const DOCUMENT_MARKER = /(?:---|\.\.\.)(?!\S)/y;
const BLOCK_HEADER = /([|>](?:[+-]?([1-9])?|([1-9])[+-]))(?: +#[^\n]*| *)\n/y;
const NAME = /[^ \t\n,[\]{}]*/y;
const NOT_PLAIN = new Set('-?:,[]{}#&*!|>\'"%@`\uFEFF');
/** Beyond this, a scalar that the `yaml` package has to unfold would take it too much memory. */
const LONGEST_FOLDED = 2_000_000;

const isBlank = (char: string): boolean => char === ' ' || char === '\n' || char === '' || char === '\t';
const isFlowMark = (char: string): boolean =>
  char === ',' || char === ']' || char === '}' || char === '[' || char === '{';

/**
 * The quick parser's place in a text. It finds where scalars end, and the `yaml` package says what those with escapes or
 * several lines mean. `indent` is always the column of the block round the scalar, or -1.
 */
export class Scanner {
  at = 0;
  /** Whether only spaces are before `at` in its line. `skipSpace` sets it. */
  isFirstInLine = true;
  /** Whether a tab is in the space just before `at`. */
  isAfterTab = false;

  private lineStart = 0;
  private skippedTo = 0;

  constructor(
    private readonly yaml: typeof Yaml,
    private readonly text: string,
  ) {}

  /** Empty at the end of the text. */
  get char(): string {
    return this.text.charAt(this.at);
  }

  get column(): number {
    return this.at - this.lineStart;
  }

  /** The spaces that start the line. */
  get indentation(): number {
    return this.afterSpaces(this.lineStart) - this.lineStart;
  }

  get isAtDash(): boolean {
    return this.char === '-' && isBlank(this.text.charAt(this.at + 1));
  }

  get isAtMarker(): boolean {
    return this.at === this.lineStart && this.match(DOCUMENT_MARKER) !== null;
  }

  get isAtQuote(): boolean {
    return this.char === '"' || this.char === "'";
  }

  /** Where an empty value counts as being: after the spaces that follow. */
  get emptyOffset(): number {
    return this.afterSpaces(this.at, true);
  }

  giveUp(): never {
    throw new UnusualSyntax(this.at);
  }

  /** Goes past spaces, line ends and comments. */
  skipSpace(): void {
    const { text } = this;
    if (this.at !== this.skippedTo) this.isFirstInLine = this.isAfterTab = false;
    for (let char = this.char; ; char = text.charAt(++this.at)) {
      if (char === '\n') {
        this.lineStart = this.at + 1;
        this.isFirstInLine = true;
        this.isAfterTab = false;
      } else if (char === '\t') this.isAfterTab = true;
      else if (char === '#' && isBlank(text.charAt(this.at - 1))) this.at = this.lineEnd(this.at) - 1;
      else if (char !== ' ') break;
    }
    this.skippedTo = this.at;
  }

  /** Goes past a text if it is next. */
  take(expected: string): boolean {
    if (!this.text.startsWith(expected, this.at)) return false;
    this.at += expected.length;
    return true;
  }

  /** The name after `&` or `*`. */
  name(): string {
    this.at++;
    const name = this.match(NAME)?.[0] ?? '';
    if (name === '' || name.endsWith(':')) this.giveUp();
    this.at += name.length;
    if (this.char === '[' || this.char === '{') this.giveUp();
    return name;
  }

  /** Where the value starts, after the colon, if a key is next. Otherwise 0. */
  keyEnd(isInFlow: boolean): number {
    const { isAtQuote, text } = this;
    const end = isAtQuote ? this.quotedEnd() : this.canStartPlain(isInFlow) ? this.plainEnd(this.at, isInFlow) : 0;
    const colon = this.afterSpaces(end, true);
    if (end === 0 || text.charAt(colon) !== ':') return 0;
    if (colon - this.at > 1_000 || (isAtQuote && text.slice(this.at, end).includes('\n'))) this.giveUp();
    return isInFlow || isBlank(text.charAt(colon + 1)) ? colon + 1 : 0;
  }

  quoted(indent: number): string {
    const end = this.quotedEnd();
    const source = this.text.slice(this.at, end);
    const isDouble = this.char === '"';
    let value: string | undefined;
    if (source.includes('\n')) {
      for (let line = source.indexOf('\n') + 1; line > 0; line = source.indexOf('\n', line) + 1) {
        const first = this.afterSpaces(this.at + line);
        if (this.text.charAt(first) !== '\n' && first - this.at - line <= Math.max(indent, 0)) this.giveUp();
      }
    } else if (!isDouble) value = source.slice(1, -1).replaceAll("''", "'");
    else value = source.includes('\\') ? jsonString(source) : source.slice(1, -1);
    value ??= this.unfold({
      type: isDouble ? 'double-quoted-scalar' : 'single-quoted-scalar',
      offset: 0,
      indent,
      source,
    });
    this.at = end;
    return value;
  }

  /** The text of a scalar with no quotes. A key ends at its colon, and so never goes on in the next line. */
  plain(indent: number, isInFlow: boolean): string {
    if (!this.canStartPlain(isInFlow)) this.giveUp();
    const { text, at: start } = this;
    const firstEnd = this.plainEnd(start, isInFlow);
    let end = firstEnd;
    for (let next = this.afterSpaces(end, true); text.charAt(next) === '\n';) {
      const line = next + 1;
      next = this.afterSpaces(line, true);
      if (text.charAt(next) === '\n') continue;
      if (this.afterSpaces(line) - line <= indent || text.charAt(next) === '#') break;
      const lineEnd = this.plainEnd(next, isInFlow);
      if (lineEnd === next) break;
      if (next === line) this.giveUp();
      next = this.afterSpaces((end = lineEnd), true);
    }
    const source = text.slice(start, end);
    const value = end === firstEnd ? source : this.unfold({ type: 'scalar', offset: 0, indent, source });
    this.at = end;
    return value;
  }

  /** A scalar that starts with `|` or `>`. */
  block(indent: number): string {
    const { text } = this;
    const [line, header = '', digit, digitFirst] = this.match(BLOCK_HEADER) ?? this.giveUp();
    const start = this.at + line.length;
    let inner = indent + Number(digit ?? digitFirst ?? NaN);
    let end = start;
    for (; end < text.length; end = this.lineEnd(end) + 1) {
      const first = this.afterSpaces(end);
      if (text.charAt(first) === '\n') continue;
      if (Number.isNaN(inner)) inner = Math.max(first - end, indent + 1);
      if (first - end < inner) break;
    }
    const source = text.slice(start, end);
    // What spaces in the blank lines at its end mean depends on more than is known here.
    const tail = source.slice(source.trimEnd().length);
    if (indent < 0 || /\n[^\n]/.test(tail) || text.charAt(this.afterSpaces(end)) === '\t') this.giveUp();
    const props = [{ type: 'block-scalar-header', offset: 0, indent, source: header }] as const;
    const value = this.unfold({ type: 'block-scalar', offset: 0, indent, props: [...props], source });
    this.at = Math.min(end - 1, text.length);
    return value;
  }

  private unfold(token: Yaml.CST.FlowScalar | Yaml.CST.BlockScalar): string {
    if (token.source.length > LONGEST_FOLDED) this.giveUp();
    return this.yaml.CST.resolveAsScalar(token, true, () => this.giveUp()).value;
  }

  private canStartPlain(isInFlow: boolean): boolean {
    const { char } = this;
    if (!NOT_PLAIN.has(char)) return !isBlank(char) && !this.isAtMarker;
    const next = this.text.charAt(this.at + 1);
    return '-?:'.includes(char) && !isBlank(next) && !(isInFlow && isFlowMark(next)) && !this.isAtMarker;
  }

  /** Where plain text ends in its line, without the spaces after it. */
  private plainEnd(start: number, isInFlow: boolean): number {
    const { text } = this;
    let end = start;
    for (let at = start; ; at++) {
      const char = text.charAt(at);
      if (char === ' ' || char === '\t') continue;
      if (char === '\n' || char === '' || (isInFlow && isFlowMark(char)) || (char === '#' && at > end)) return end;
      if (char === ':' && (isBlank(text.charAt(at + 1)) || (isInFlow && isFlowMark(text.charAt(at + 1))))) return end;
      end = at + 1;
    }
  }

  private quotedEnd(): number {
    const { text, char: mark } = this;
    for (let at = this.at + 1; at < text.length; at++) {
      const char = text.charAt(at);
      if (mark === '"' ? char === '\\' : char === "'" && text.charAt(at + 1) === "'") at++;
      else if (char === mark) return at + 1;
    }
    return this.giveUp();
  }

  private afterSpaces(start: number, orTabs = false): number {
    let at = start;
    while (this.text.charAt(at) === ' ' || (orTabs && this.text.charAt(at) === '\t')) at++;
    return at;
  }

  private lineEnd(start: number): number {
    const end = this.text.indexOf('\n', start);
    return end < 0 ? this.text.length : end;
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text);
  }
}

/** JSON's escapes are among YAML's, and far quicker to read. */
function jsonString(source: string): string | undefined {
  try {
    return JSON.parse(source) as string;
  } catch {
    return undefined;
  }
}
