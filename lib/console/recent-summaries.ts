import { systemClock } from '../async/clock';
import type { OverviewScope } from '../durable/overview-queries';
import { hasPassed } from './has-passed';

/** A summary that took less, in milliseconds, is made anew for each request. */
const LEAST_COST = 10;
/** So a summary takes about 2% of the time, however many pages ask for it. */
const KEPT_PER_COST = 50;
const LONGEST_KEPT = 30_000;

/**
 * Keeps counts and groups of large stores for a few seconds. Each open page asks for them again and again, and SQLite
 * stops the application's event loop while it reads.
 */
export class RecentSummaries {
  private kept = new Map<string, { readonly at: number; readonly lasts: number; readonly value: unknown }>();

  /** `costOf` estimates the milliseconds of a read from its size, so that a busy machine does not make small ones stale. */
  async get<T>(kind: string, scope: OverviewScope, read: () => Promise<T>, costOf: (value: T) => number): Promise<T> {
    // A read that `clear` overtakes goes into the map that was dropped.
    const { kept } = this;
    for (const [key, { at, lasts }] of kept) if (hasPassed(lasts, at)) kept.delete(key);
    const key = JSON.stringify([kind, scope]);
    const known = kept.get(key);
    if (known !== undefined) return known.value as T;

    const value = await read();
    const cost = costOf(value);
    const lasts = Math.min(LONGEST_KEPT, KEPT_PER_COST * cost);
    if (cost >= LEAST_COST) kept.set(key, { at: systemClock.now(), lasts, value });
    return value;
  }

  clear(): void {
    this.kept = new Map();
  }
}
