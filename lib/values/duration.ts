import type { StringValue } from 'ms';
import { ms } from '../platform/ms';

/** Milliseconds, or a text such as `'30m'`, `'1.5h'` or `'90 days'`. */
export type Duration = number | string;

/** Gives `undefined` for anything that is not a finite length of time of zero or more. */
export function millisecondsOf(duration: unknown): number | undefined {
  // `ms` takes '1M' for a minute, where a month is likely meant.
  const value: unknown =
    typeof duration === 'string' && duration !== '' && !/[\d ]M$/.test(duration)
      ? ms(duration as StringValue)
      : duration;
  return typeof value === 'number' && value >= 0 && value <= Number.MAX_SAFE_INTEGER / 2 ? value : undefined;
}
