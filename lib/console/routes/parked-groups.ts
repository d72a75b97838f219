import type { OverviewCursor, ParkedRow } from '../../durable/overview-queries';
import type { ErrorRecord } from '../../durable/records/log-entry';
import { troubleOf, type Trouble } from '../../durable/records/trouble';
import { digest } from '../../values/digest';
import type { Visit } from '../route';
import { cursorAt, readCursor, writeCursor } from './cursor';
import { errorPattern } from './error-pattern';
import { scopeOf } from './scope';

/** Errors are compared here and not in the database, so one request reads no more parked executions than this. */
export const MOST_READ = 5000;
/** The first read for a part of a group, which is enough if the group is a large one. */
const FIRST_READ = 250;

export interface Parked {
  readonly row: ParkedRow;
  readonly trouble: Trouble;
  /** Names its group. */
  readonly key: string;
}

/** Where the group's members are rare among very many, a part may be short or empty, and still have a `next`. */
export async function partOfGroup(
  visit: Visit,
  key: string,
  after: unknown,
  size: number,
): Promise<{ members: Parked[]; next?: string }> {
  const members: Parked[] = [];
  let cursor: OverviewCursor | undefined = readCursor(after);
  for (const limit of [FIRST_READ, MOST_READ - FIRST_READ]) {
    const parked: Parked[] = await readParked(visit, cursor, limit);
    members.push(...parked.filter((each) => each.key === key));
    const last = members.length > size ? members[size - 1] : parked[limit - 1];
    cursor = last && cursorAt(last.row);
    if (cursor === undefined || members.length > size) break;
  }
  return { members: members.slice(0, size), next: cursor && writeCursor(cursor) };
}

export async function readParked(visit: Visit, after: OverviewCursor, limit: number): Promise<Parked[]> {
  const keys = new Map<string, string>();
  return (await visit.runner.store.overview.parked(scopeOf(visit), after, limit)).map((row) => {
    const trouble = troubleOf({ trouble: row.trouble, retryAt: null }) as Trouble;
    return { row, trouble, key: groupKeyOf(trouble.error, row.executionId, keys) };
  });
}

/** `known` has the keys by pattern, which saves most digests. */
export function groupKeyOf(
  { code, message }: ErrorRecord,
  executionId: string,
  known = new Map<string, string>(),
): string {
  const pattern = `${code} ${errorPattern(message, executionId)}`;
  const key = known.get(pattern) ?? digest([pattern]);
  known.set(pattern, key);
  return key;
}
