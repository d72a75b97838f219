/** In characters of stored text. */
const MOST_SIZE = 32_000_000;

/** Keeps what was made last of stored texts, so that a large one is not read and parsed again at each click. */
export class RecentValues<T> {
  private readonly kept = new Map<string, { readonly version: number; readonly size: number; readonly value: T }>();
  private total = 0;

  constructor(private readonly mostValues: number) {}

  get(key: string, version: number): T | undefined {
    const found = this.kept.get(key);
    if (found?.version !== version) return undefined;
    return this.set(key, version, found.size, found.value);
  }

  set(key: string, version: number, size: number, value: T): T {
    // Deleted first, so that the map stays in the order of use.
    this.delete(key);
    for (const oldest of this.kept.keys()) {
      if (this.total + size <= MOST_SIZE && this.kept.size < this.mostValues) break;
      this.delete(oldest);
    }
    this.kept.set(key, { version, size, value });
    this.total += size;
    return value;
  }

  private delete(key: string): void {
    this.total -= this.kept.get(key)?.size ?? 0;
    this.kept.delete(key);
  }
}

/** Gives each owner values of its own, which go when it does. */
export function recentValuesBy<T>(mostValues = 100): (owner: object) => RecentValues<T> {
  const byOwner = new WeakMap<object, RecentValues<T>>();
  return (owner) => {
    let values = byOwner.get(owner);
    if (values === undefined) byOwner.set(owner, (values = new RecentValues(mostValues)));
    return values;
  };
}
