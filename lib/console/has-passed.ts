import { systemClock } from '../async/clock';

/** The machine's clock may have been set back. */
export function hasPassed(interval: number, since: number): boolean {
  return Math.abs(systemClock.now() - since) >= interval;
}
