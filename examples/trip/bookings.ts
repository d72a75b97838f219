import type { Item } from './agency';

export interface Request {
  readonly action: 'book' | 'release';
  readonly item: Item;
  readonly key: string;
}

/** Stands for the agency's records. It lives in the parent process, so it remembers what a killed worker asked of it. */
export class Bookings {
  private readonly byKey = new Map<string, Item>();

  get held(): Item[] {
    return [...this.byKey.values()];
  }

  handle(worker: string, { action, item, key }: Request): string {
    console.log(`  ${worker} asks to ${action} the ${item}: ${this.outcomeOf({ action, item, key })}`);
    return `${item}-${key.slice(0, 8)}`;
  }

  private outcomeOf({ action, item, key }: Request): string {
    if (action === 'release') return this.byKey.delete(key) ? 'released' : 'none was booked';
    if (this.byKey.has(key)) return 'a repeat, not booked again';
    this.byKey.set(key, item);
    return 'booked';
  }
}
