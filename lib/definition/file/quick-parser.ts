import { loadYaml } from '../../platform/yaml';
import type * as Yaml from 'yaml';
import { cloneData } from '../../values/clone-data';
import { isPlainObject, setOwn, type PlainObject } from '../../values/plain-object';
import { MERGE, Outline } from './outline';
import { Scanner } from './scanner';
import { FAULTS, MOST_ALIASED_VALUES, SLASH_COMMENT, type SpecTree } from './spec-tree';

/** About as deep as the full parser gets before it runs out of stack. */
const MOST_LEVELS = 1_000;

/** What comes before a value. */
type Lead = 'start' | 'dash' | 'key' | 'bracket';

interface Anchor {
  readonly node: number;
  /** Absent while it is being read. `size` counts its keys and values. */
  read?: { readonly value: unknown; readonly size: number };
}

/**
 * Reads the texts that are too large for the full parser, in a small part of its time and memory. It knows JSON, and
 * YAML without tags, directives and `?` keys. It never guesses: for all else it throws `UnusualSyntax`.
 */
export class QuickParser {
  readonly outline: Outline;

  private readonly scanner: Scanner;
  private readonly tags: readonly Yaml.ScalarTag[];
  /** Matches what any of the tags does. */
  private readonly notText: RegExp;
  private readonly anchors = new Map<string, Anchor>();
  /** The items of all open lists. A list that grew by itself would keep room for more. */
  private readonly items: unknown[] = [];
  private depth = 0;
  private brackets = 0;
  private size = 0;
  private aliased = 0;

  constructor(
    text: string,
    private readonly isJson: boolean,
  ) {
    const yaml = loadYaml();
    this.outline = new Outline(text);
    this.scanner = new Scanner(yaml, text);
    this.tags = new yaml.Schema({ schema: isJson ? 'json' : 'core' }).tags.filter(
      (tag): tag is Yaml.ScalarTag => tag.default === true && tag.test !== undefined,
    );
    this.notText = new RegExp(this.tags.map(({ test }) => test?.source).join('|'));
  }

  parse(): SpecTree<number> {
    const { scanner, outline } = this;
    scanner.skipSpace();
    if (scanner.char.length === 0) return outline;
    if (scanner.isAtMarker && !scanner.take('---')) scanner.giveUp();
    outline.value = this.value(outline.open(0), -1, 'start');
    scanner.skipSpace();
    if (scanner.isAtMarker && scanner.take('...')) scanner.skipSpace();
    if (scanner.char !== '') scanner.giveUp();
    return outline;
  }

  /** Reads a node's value with its anchor, or an alias. `indent` is the column of the block round it, or -1. */
  private value(node: number, indent: number, lead: Lead): unknown {
    const { scanner, size } = this;
    let emptyOffset = scanner.emptyOffset;
    let isEmpty = this.isEmpty(indent, lead);
    if (!isEmpty && scanner.char === '*') return this.alias(node);

    let anchor: Anchor | undefined;
    if (!isEmpty && scanner.char === '&') {
      this.anchors.set(scanner.name(), (anchor = { node }));
      emptyOffset = scanner.emptyOffset;
      isEmpty = this.isEmpty(indent, lead);
    }
    const offset = isEmpty ? emptyOffset : scanner.at;
    if (++this.depth > MOST_LEVELS) throw FAULTS.tooDeep(offset);
    if (isEmpty && this.isJson) scanner.giveUp();
    const mayBeBlock = lead !== 'bracket' && (scanner.isFirstInLine || (lead === 'dash' && anchor === undefined));
    const value = isEmpty ? null : this.content(indent, mayBeBlock);
    this.depth--;
    this.size++;
    this.outline.close(node, offset);
    if (anchor !== undefined) anchor.read = { value, size: this.size - size };
    return value;
  }

  /** Goes to the next token, and says whether it is beyond the value. */
  private isEmpty(indent: number, lead: Lead): boolean {
    const { scanner } = this;
    if (lead === 'bracket') {
      this.skipInBrackets(indent);
      return scanner.char === ',' || scanner.char === ']' || scanner.char === '}';
    }
    scanner.skipSpace();
    if (!scanner.isFirstInLine || scanner.char === '') return scanner.char === '';
    if (scanner.isAfterTab) scanner.giveUp();
    return scanner.column < indent || (scanner.column === indent && !(lead === 'key' && scanner.isAtDash));
  }

  private content(indent: number, mayBeBlock: boolean): unknown {
    const { scanner } = this;
    const { char } = scanner;
    if (char === '[') return this.bracketList(indent);
    if (char === '{') return this.bracketMapping(indent);
    if (mayBeBlock && scanner.isAtDash) return this.blockList();
    if (mayBeBlock && scanner.keyEnd(false) > 0) return this.blockMapping();
    if (this.brackets === 0 && (char === '|' || char === '>')) return scanner.block(indent);
    return scanner.isAtQuote ? scanner.quoted(indent) : this.resolve(this.plain(indent));
  }

  private alias(node: number): unknown {
    const offset = this.scanner.at;
    const name = this.scanner.name();
    const anchor = this.anchors.get(name);
    if (anchor?.read === undefined) throw FAULTS.badAlias(offset, name, anchor !== undefined);
    this.size += anchor.read.size;
    if ((this.aliased += anchor.read.size) > MOST_ALIASED_VALUES) throw FAULTS.tooManyAliases(offset);
    this.outline.closeAlias(node, anchor.node);
    return cloneData(anchor.read.value);
  }

  private plain(indent: number): string {
    const offset = this.scanner.at;
    const text = this.scanner.plain(indent, this.brackets > 0);
    if (this.brackets === 0 || !text.includes('/') || !SLASH_COMMENT.test(text)) return text;
    throw FAULTS.slashComment(offset);
  }

  /** What a word with no quotes stands for. */
  private resolve(text: string): unknown {
    if (!this.notText.test(text)) return text;
    const integer = Number(text) | 0;
    if (String(integer) === text) return integer;
    const tag = this.tags.find(({ test }) => test?.test(text));
    if (tag === undefined) return text;
    const value = tag.resolve(text, () => this.scanner.giveUp(), {});
    return typeof value === 'object' && value !== null ? (value as Yaml.Scalar).value : value;
  }

  private blockList(): unknown[] {
    const { scanner, items } = this;
    const { column } = scanner;
    const first = items.length;
    do {
      if (scanner.isAfterTab) scanner.giveUp();
      items.push(this.value(this.outline.open(scanner.at++), column, 'dash'));
    } while (this.hasNextInBlock(column) && scanner.isAtDash);
    return items.splice(first);
  }

  private blockMapping(): PlainObject {
    const { column } = this.scanner;
    const mapping = new Mapping();
    do {
      if (this.scanner.isAfterTab) this.scanner.giveUp();
      this.pair(mapping, column, 'key');
    } while (this.hasNextInBlock(column));
    return mapping.value;
  }

  private hasNextInBlock(column: number): boolean {
    const { scanner } = this;
    scanner.skipSpace();
    if (scanner.char === '' || scanner.isAtMarker) return false;
    if (!scanner.isFirstInLine || scanner.column > column) scanner.giveUp();
    return scanner.column === column;
  }

  private bracketList(indent: number): unknown[] {
    const { scanner, items, outline } = this;
    const first = items.length;
    for (let hasNext = this.enterBrackets(indent, ']'); hasNext; hasNext = this.hasNextInBrackets(indent, ']')) {
      const { at } = scanner;
      const node = outline.open(at);
      if (scanner.keyEnd(true) === 0) {
        items.push(this.value(node, indent, 'bracket'));
        continue;
      }
      // `[a: 1]` is short for `[{ a: 1 }]`.
      const mapping = new Mapping();
      this.pair(mapping, indent, 'bracket');
      this.size++;
      outline.close(node, at);
      items.push(mapping.value);
    }
    return items.splice(first);
  }

  private bracketMapping(indent: number): PlainObject {
    const mapping = new Mapping();
    for (let hasNext = this.enterBrackets(indent, '}'); hasNext; hasNext = this.hasNextInBrackets(indent, '}')) {
      this.pair(mapping, indent, 'bracket');
    }
    return mapping.value;
  }

  private enterBrackets(indent: number, closer: string): boolean {
    this.brackets++;
    this.scanner.at++;
    return this.hasEntry(indent, closer);
  }

  private hasNextInBrackets(indent: number, closer: string): boolean {
    const { scanner } = this;
    this.skipInBrackets(indent);
    if (scanner.char === ',') scanner.at++;
    else if (scanner.char !== closer) scanner.giveUp();
    return this.hasEntry(indent, closer);
  }

  /** Goes to the next entry, or else past the closing bracket. */
  private hasEntry(indent: number, closer: string): boolean {
    const { scanner } = this;
    this.skipInBrackets(indent);
    const { char } = scanner;
    if (char !== closer) return char === ',' || char === ']' || char === '}' ? scanner.giveUp() : true;
    scanner.at++;
    this.brackets--;
    return false;
  }

  private skipInBrackets(indent: number): void {
    const { scanner } = this;
    scanner.skipSpace();
    if (!scanner.isFirstInLine || scanner.indentation > indent) return;
    const isLastCloser = this.brackets === 1 && (scanner.char === ']' || scanner.char === '}');
    if (!isLastCloser || scanner.indentation < indent) scanner.giveUp();
  }

  private pair(mapping: Mapping, indent: number, lead: Lead): void {
    const { scanner } = this;
    const { at, isAtQuote } = scanner;
    const end = scanner.keyEnd(lead === 'bracket') || scanner.giveUp();
    const key = isAtQuote ? scanner.quoted(indent) : this.plain(indent);
    const isMerge = key === '<<' && !isAtQuote;
    const node = this.outline.open(at, isMerge ? MERGE : key);
    if (!mapping.claim(key, isMerge)) throw FAULTS.doubledKey(at, key);
    if (this.isJson && !isAtQuote) throw FAULTS.notJsonPair(at, key);
    scanner.at = end;
    this.size++;
    const value = this.value(node, indent, lead);
    if (!isMerge) return mapping.set(key, value);
    for (const source of Array.isArray(value) ? value : [value]) {
      if (!isPlainObject(source)) throw FAULTS.badMerge(at);
      mapping.merge(source);
    }
  }
}

/** A mapping that is being read. Its own keys win, and then the first merged. */
class Mapping {
  readonly value: PlainObject = {};
  /** The keys that only `<<` has given so far. */
  private merged: Set<string> | undefined = undefined;

  /** False if the key has been written here before. */
  claim(key: string, isMerge: boolean): boolean {
    if (key === '<<' && this.merged !== undefined) return false;
    const isNew = !Object.hasOwn(this.value, key) || this.merged?.delete(key) === true;
    if (isMerge) this.merged = new Set();
    return isNew;
  }

  set(key: string, value: unknown): void {
    if (key in this.value) setOwn(this.value, key, value);
    else this.value[key] = value;
  }

  merge(source: PlainObject): void {
    for (const [key, value] of Object.entries(source)) {
      if (Object.hasOwn(this.value, key)) continue;
      this.merged?.add(key);
      this.set(key, value);
    }
  }
}
