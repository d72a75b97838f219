const MOST_VALUES = 100;
/** In characters of stored text. */
const MOST_SIZE = 32_000_000;

/** Keeps what was made last of stored texts, so that a large one is not read and parsed again at each click. */
export class RecentValues<T> {
  private readonly kept = new Map<string, { readonly version: number; readonly size: number; readonly value: T }>();

  get(key: string, version: number): T | undefined {
    const found = this.kept.get(key);
    if (found?.version !== version) return undefined;
    return this.set(key, version, found.size, found.value);
  }

  set(key: string, version: number, size: number, value: T): T {
    const { kept } = this;
    // Deleted first, so that the map stays in the order of use.
    kept.delete(key);
    let total = [...kept.values()].reduce((sum, each) => sum + each.size, size);
    for (const [oldest, each] of kept) {
      if (total <= MOST_SIZE && kept.size < MOST_VALUES) break;
      kept.delete(oldest);
      total -= each.size;
    }
    kept.set(key, { version, size, value });
    return value;
  }
}

/** Gives each owner values of its own, which go when it does. */
export function recentValuesBy<T>(): (owner: object) => RecentValues<T> {
  const byOwner = new WeakMap<object, RecentValues<T>>();
  return (owner) => {
    let values = byOwner.get(owner);
    if (values === undefined) byOwner.set(owner, (values = new RecentValues()));
    return values;
  };
}
