import type { SpecTree, TreePair } from './spec-tree';

/**
 * Where the values of a large text are. A node is a number, counted in the order of the text. Typed arrays hold the
 * rest, since millions of objects would not fit in memory.
 */
export class Outline implements SpecTree<number> {
  value: unknown = null;
  readonly root = 0;

  private count = 0;
  /** Where each node's entry starts: at its key, its dash or its anchor. */
  private readonly entries: Int32Array;
  private readonly offsets: Int32Array;
  /** The first node after each node's own. 0 while it is being read. */
  private readonly ends: Int32Array;
  private readonly keys: (string | typeof MERGE | undefined)[] = [];
  private readonly aliases = new Map<number, number>();

  constructor(private readonly text: string) {
    // No node takes less than one character, except an empty root.
    this.entries = new Int32Array(text.length + 1);
    this.offsets = new Int32Array(text.length + 1);
    this.ends = new Int32Array(text.length + 1);
  }

  /** Starts a node. Those that start before it is closed are inside it. */
  open(entry: number, key?: string | typeof MERGE): number {
    this.entries[this.count] = entry;
    if (key !== undefined) this.keys[this.count] = key;
    return this.count++;
  }

  close(node: number, offset: number): void {
    this.offsets[node] = offset;
    this.ends[node] = this.count;
  }

  closeAlias(node: number, target: number): void {
    this.aliases.set(node, target);
    this.close(node, this.offsetOf(target));
  }

  offsetOf(node: number): number {
    return this.offsets[node] ?? 0;
  }

  spellingOf(node: number): string | undefined {
    WORD.lastIndex = this.offsetOf(node);
    return WORD.exec(this.text)?.[0];
  }

  itemsOf(node: number): number[] | undefined {
    const target = this.aliases.get(node) ?? node;
    return this.isMapping(target) ? undefined : this.childrenOf(target);
  }

  pairsOf(node: number): TreePair<number>[] {
    const target = this.aliases.get(node) ?? node;
    return (this.isMapping(target) ? this.childrenOf(target) : []).map((value) => {
      const key = this.keys[value] ?? '';
      return { key: key === MERGE ? '<<' : key, isMerge: key === MERGE, offset: this.entries[value] ?? 0, value };
    });
  }

  /**
   * The text with spaces in place of all but the last two entries of each collection that has been read. What is wrong
   * further on is still wrong in the same way, and at the same offset.
   */
  hollowText(): string {
    const pieces: string[] = [];
    let copied = 0;
    for (let pending = [this.root], node = pending.pop(); node !== undefined; node = pending.pop()) {
      const children = this.childrenOf(node);
      const kept = children.slice(-2);
      const [from = 0, to = 0] = [children[0], kept[0]].map((child) => this.entries[child ?? this.root]);
      pending.push(...kept.reverse());
      if (from === to) continue;
      // A block's entries must stay in their column.
      const lineStart = Math.max(from, this.text.lastIndexOf('\n', to - 1) + 1);
      const lineEnd = lineStart > from ? '\n' : '';
      pieces.push(this.text.slice(copied, from), lineEnd.padStart(lineStart - from), ' '.repeat(to - lineStart));
      copied = to;
    }
    return pieces.join('') + this.text.slice(copied);
  }

  private isMapping(node: number): boolean {
    return this.endOf(node) > node + 1 && this.keys[node + 1] !== undefined;
  }

  private childrenOf(node: number): number[] {
    const children: number[] = [];
    for (let child = node + 1, end = this.endOf(node); child < end; child = this.endOf(child)) children.push(child);
    return children;
  }

  private endOf(node: number): number {
    return this.ends[node] || this.count;
  }
}

/** The key `<<`, with no quotes. */
export const MERGE = Symbol('<<');

const WORD = /[^\s,\]}]+/y;
