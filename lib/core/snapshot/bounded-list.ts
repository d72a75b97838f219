/** A list of entries, or something that can make one when it is asked. */
export interface EntrySource<Entry> {
  slice(): Entry[];
}

/** What the links of one chain have in common. */
interface Page<Entry> {
  readonly limit: number;
  /** The entries before the chain. */
  readonly packed: EntrySource<Entry>;
}

/**
 * An immutable list of the newest `limit` entries, to which adding costs one small object. Entries form a chain; a
 * full chain is packed into an array that the next chain refers to, and the array before it is let go.
 */
export class BoundedList<Entry> {
  private constructor(
    private readonly page: Page<Entry>,
    /** How many more entries the chain takes. */
    private readonly room: number,
    private readonly entry: Entry | undefined,
    private readonly earlier: BoundedList<Entry> | undefined,
  ) {}

  static of<Entry>(limit: number, entries: EntrySource<Entry> = []): BoundedList<Entry> {
    return new BoundedList({ limit, packed: entries }, Math.max(1, limit), undefined, undefined);
  }

  with(entry: Entry): BoundedList<Entry> {
    const base = this.room > 0 ? this : this.pack();
    return new BoundedList(base.page, base.room - 1, entry, base);
  }

  /** Runtimes share entries, so they are frozen: here, where they get out, and not on the path of every event. */
  list(): Entry[] {
    return this.entries().map((entry) => Object.freeze(entry));
  }

  /** For the engine's own reading. */
  entries(): Entry[] {
    return newest(this.page.packed.slice().concat(this.chain()), this.page.limit);
  }

  /** For a store, which need not read the entries that it was made from. */
  parts(): { limit: number; source: EntrySource<Entry>; added: Entry[] } {
    return { limit: this.page.limit, source: this.page.packed, added: this.chain() };
  }

  private pack(): BoundedList<Entry> {
    return BoundedList.of(this.page.limit, this.chain());
  }

  private chain(): Entry[] {
    const entries = new Array<Entry>(Math.max(1, this.page.limit) - this.room);
    let index = entries.length;
    for (let link = this as BoundedList<Entry>; link.earlier !== undefined; link = link.earlier) {
      entries[--index] = link.entry as Entry;
    }
    return entries;
  }
}

export function newest<Entry>(entries: readonly Entry[], limit: number): Entry[] {
  return entries.slice(Math.max(0, entries.length - limit));
}
