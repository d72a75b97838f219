// A wall-clock time is given here as the milliseconds since 1970 at which a clock in UTC shows the same.

/** Longer than any offset, and shorter than the time between two changes of a zone's offset. */
const DAY = 86_400_000;

const formats = new Map<string, Intl.DateTimeFormat>();

function formatOf(timeZone: string): Intl.DateTimeFormat {
  let format = formats.get(timeZone);
  if (format === undefined)
    formats.set(timeZone, (format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' })));
  return format;
}

export function isTimeZone(name: unknown): name is string {
  try {
    return typeof name === 'string' && Boolean(formatOf(name));
  } catch {
    return false;
  }
}

/** The latest time that the zone's clocks have shown up to `instant`. After they are put back, that is not what they show. */
export function latestWallTime(instant: number, timeZone: string): number {
  const [before, now] = [offsetAt(instant - DAY, timeZone), offsetAt(instant, timeZone)];
  if (before <= now) return instant + now;
  return Math.max(instant + now, changeBetween(instant - DAY, instant, timeZone) - 1 + before);
}

/** When the zone's clocks first reach or pass `wallTime`. */
export function firstInstantOf(wallTime: number, timeZone: string): number {
  const [before, after] = [offsetAt(wallTime - DAY, timeZone), offsetAt(wallTime + DAY, timeZone)];
  if (before === after) return wallTime - before;
  const change = changeBetween(wallTime - DAY, wallTime + DAY, timeZone);
  return wallTime - before < change ? wallTime - before : Math.max(change, wallTime - after);
}

function offsetAt(instant: number, timeZone: string): number {
  // The first use of `Intl` loads its data, which takes a while.
  if (timeZone === 'UTC') return 0;
  const text = formatOf(timeZone).format(instant);
  const [, sign = '+', hours = 0, minutes = 0, seconds = 0] = /GMT(\D)(\d+):(\d+)(?::(\d+))?/.exec(text) ?? [];
  return (sign === '+' ? 1000 : -1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

/** The first millisecond at which the offset is no longer that of `from`. */
function changeBetween(from: number, until: number, timeZone: string): number {
  const offset = offsetAt(from, timeZone);
  let [low, high] = [from, until];
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (offsetAt(middle, timeZone) === offset) low = middle;
    else high = middle;
  }
  return high;
}
