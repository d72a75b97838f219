import { loadCron } from '../platform/croner';
import type { Cron } from 'croner';
import { messageOf } from './thrown';
import { firstInstantOf, latestWallTime } from './time-zone';

const patterns = new Map<string, Cron>();

/**
 * Croner only matches wall-clock times here, and is told of no zone. Given one, it repeats the matches of a pattern with
 * a wildcard when the clocks are put back.
 */
function patternOf(text: string): Cron {
  let pattern = patterns.get(text);
  if (pattern === undefined) {
    const Cron = loadCron();
    // A seventh field, the year, would let a schedule run out.
    patterns.set(text, (pattern = new Cron(text, { utcOffset: 0, mode: '5-or-6-parts', sloppyRanges: true })));
  }
  return pattern;
}

/** Why a text is no cron schedule, if it is none. */
export function cronFault(text: string): string | undefined {
  // Croner would take a text with a colon for one date.
  if (text.includes(':') || !/^(@\w+|\S+(\s+\S+){4,5})$/.test(text.trim()))
    return "expected five fields, such as '0 2 * * *', or six with the seconds at the start";
  try {
    return patternOf(text).nextRun(new Date(0)) === null ? 'no date matches it' : undefined;
  } catch (thrown) {
    return messageOf(thrown).replace(/^CronPattern: |\.$/g, '');
  }
}

/** The first match after an instant. A wall-clock time that is repeated matches once, and one that is missing at the jump. */
export function nextMatch(text: string, timeZone: string, after: number): number {
  const wallTime = patternOf(text).nextRun(new Date(latestWallTime(Math.floor(after), timeZone)));
  if (wallTime === null) throw new RangeError(`The cron text '${text}' has no further match.`);
  return firstInstantOf(wallTime.getTime(), timeZone);
}
