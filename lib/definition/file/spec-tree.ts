import type { ProblemCode } from '../../errors/problem';
import { quote } from '../../values/describe-value';

/** A parsed text: its value, and where each part of it was written. A `Node` is whatever the parser knows a part by. */
export interface SpecTree<Node = unknown> {
  readonly value: unknown;
  readonly root: Node;
  offsetOf(node: Node): number | undefined;
  /** How a number or a boolean was typed. */
  spellingOf(node: Node): string | undefined;
  /** `undefined` for what is not a list. */
  itemsOf(node: Node): readonly Node[] | undefined;
  /** As written, with any `<<` among them. None for what is not a mapping. */
  pairsOf(node: Node): readonly TreePair<Node>[];
}

export interface TreePair<Node = unknown> {
  readonly key: string;
  readonly isMerge: boolean;
  /** Where the key starts. */
  readonly offset: number;
  readonly value: Node;
}

/** Why a text cannot be read, and where. */
export class TextFault extends Error {
  constructor(
    readonly code: ProblemCode,
    message: string,
    readonly offset: number | undefined,
  ) {
    super(message);
  }
}

/** Far more than a hand-written spec uses, and few enough to refuse an alias bomb at once. */
export const MOST_ALIASED_VALUES = 100_000;

export const SLASH_COMMENT = /^\/[/*].*\s|\s\/[/*]/;

/** The faults that both parsers find by themselves. */
export const FAULTS = {
  tooDeep: (offset?: number, hint = ''): TextFault =>
    new TextFault('limit_exceeded', `nests too deeply to be read, far beyond nestingLimit.${hint}`, offset),
  tooManyAliases: (offset: number): TextFault =>
    new TextFault('limit_exceeded', `aliases expand to more than ${MOST_ALIASED_VALUES} values.`, offset),
  badAlias: (offset: number, name: string, hasAnchor: boolean): TextFault => {
    const fault = hasAnchor ? 'is inside its own anchor' : 'has no anchor before it';
    return new TextFault('syntax_error', `the alias *${name} ${fault}.`, offset);
  },
  badMerge: (offset: number): TextFault =>
    new TextFault('syntax_error', '<< takes a mapping or a list of mappings.', offset),
  doubledKey: (offset: number, key: string): TextFault =>
    new TextFault('syntax_error', `the key ${quote(key)} is given twice.`, offset),
  notJsonPair: (offset: number, key: string): TextFault =>
    new TextFault('syntax_error', `expected "key": value, got ${quote(key)}.`, offset),
  slashComment: (offset: number): TextFault =>
    new TextFault('syntax_error', 'a comment in YAML starts with #. If this is text, put it in quotes.', offset),
};
