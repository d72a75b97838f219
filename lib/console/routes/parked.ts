import { unpark } from '../../durable/operations/unpark';
import type { OverviewCursor, ParkedRow } from '../../durable/overview-queries';
import { troubleOf, type Trouble } from '../../durable/records/trouble';
import type { OverviewRow } from '../../durable/store';
import { WorkflowError, type ErrorCode } from '../../errors/workflow-error';
import { digest } from '../../values/digest';
import { badRequest } from '../http-error';
import { required, type Visit } from '../route';
import type { ListItem, ListView, ParkedGroup, ParkedView, RetriedView } from '../views';
import { errorPattern } from './error-pattern';
import { errorViewOf, listItemsOf, PAGE_SIZE } from './list-items';
import { cursorAt, optional, readCursor, scopeOf, START, writeCursor } from './scope';

/** Errors are compared here and not in the database, so one request reads no more parked executions than this. */
const MOST_READ = 5000;
/** The first read for a part of a group, which is enough if the group is a large one. */
const FIRST_READ = 250;
const [MOST_GROUPS, MOST_PLACES, FIRST_ITEMS] = [50, 20, 10];
const RETRIED_AT_ONCE = 100;

/** These concern one execution, and do not stop the retry of the others. */
const SKIPPED: readonly ErrorCode[] = [
  'not_allowed',
  'unknown_execution',
  'conflict',
  'bad_checkpoint',
  'limit_exceeded',
];

interface Parked {
  readonly row: ParkedRow;
  readonly trouble: Trouble;
  /** Names its group. */
  readonly key: string;
}

export async function parkedView(visit: Visit): Promise<ParkedView> {
  const { runner } = visit;
  const { overview } = runner.store;
  const parked = await readParked(visit, START, MOST_READ);
  const total =
    parked.length < MOST_READ ? parked.length : Math.max(MOST_READ, await overview.countParked(scopeOf(visit)));

  const byKey = new Map<string, Parked[]>();
  for (const each of parked) if (!byKey.get(each.key)?.push(each)) byKey.set(each.key, [each]);
  const largest = [...byKey.values()].sort((a, b) => b.length - a.length).slice(0, MOST_GROUPS);

  const rows = await overview.rows(largest.flatMap((members) => idsOf(members.slice(0, FIRST_ITEMS))));
  const items = new Map((await listItemsOf(runner, rows)).map((item, index) => [rows[index]?.id, item]));
  const groups: ParkedGroup[] = [];
  for (const members of largest) groups.push(await groupOf(visit, members, items));
  return { total, groups, ungrouped: groups.reduce((rest, { count }) => rest - count, total) };
}

export async function parkedGroupView(visit: Visit): Promise<ListView> {
  const { rows, next } = await partOfGroup(visit, required(visit, 'key'), optional(visit, 'after'), PAGE_SIZE);
  return { items: await listItemsOf(visit.runner, rows), next };
}

/** `next` only moves forward, so an execution that parks again is not met a second time. */
export async function retryGroup(visit: Visit): Promise<RetriedView> {
  const { key, after } = visit.body;
  if (typeof key !== 'string' || key === '') throw badRequest("'key' must be the key of a group.");
  const { calls } = visit.runner;
  const { rows, next } = await calls.admitRead(() => partOfGroup(visit, key, after, RETRIED_AT_ONCE));
  let retried = 0;
  // One at a time, which leaves the store's connections to the application.
  for (const row of rows) if (await retry(visit, row)) retried++;
  return { retried, skipped: rows.length - retried, next };
}

async function retry({ runner, session }: Visit, row: OverviewRow): Promise<boolean> {
  const { calls, changes, core, store } = runner;
  const key = { tenantId: row.tenantId, workflow: row.workflow, executionId: row.executionId };
  const once = async (): Promise<void> => {
    await calls.admitWrite(() => unpark(store, key, 'retry', core.settings.clock.now(), session.user));
    changes.changed(key);
  };
  try {
    await once();
    // If an event was between two tries, that call went to the event, and the invocation is still parked.
    if (row.trouble !== null && row.retryAt !== null) await once();
    return true;
  } catch (thrown) {
    if (thrown instanceof WorkflowError && SKIPPED.includes(thrown.code)) return false;
    throw thrown;
  }
}

/** Where the group's members are rare among very many, a part may be short or empty, and still have a `next`. */
async function partOfGroup(
  visit: Visit,
  key: string,
  after: unknown,
  size: number,
): Promise<{ rows: OverviewRow[]; next?: string }> {
  const members: Parked[] = [];
  let cursor: OverviewCursor | undefined = readCursor(after);
  for (const limit of [FIRST_READ, MOST_READ - FIRST_READ]) {
    const parked: Parked[] = await readParked(visit, cursor, limit);
    members.push(...parked.filter((each) => each.key === key));
    const last = members.length > size ? members[size - 1] : parked[limit - 1];
    cursor = last && cursorAt(last.row);
    if (cursor === undefined || members.length > size) break;
  }
  const rows = await visit.runner.store.overview.rows(idsOf(members.slice(0, size)));
  return { rows, next: cursor && writeCursor(cursor) };
}

async function readParked(visit: Visit, after: OverviewCursor, limit: number): Promise<Parked[]> {
  const keys = new Map<string, string>();
  return (await visit.runner.store.overview.parked(scopeOf(visit), after, limit)).map((row) => {
    const trouble = troubleOf({ trouble: row.trouble, retryAt: null }) as Trouble;
    const pattern = `${trouble.error.code} ${errorPattern(trouble.error.message, row.executionId)}`;
    const key = keys.get(pattern) ?? digest([pattern]);
    keys.set(pattern, key);
    return { row, trouble, key };
  });
}

async function groupOf(
  { runner }: Visit,
  members: readonly Parked[],
  items: ReadonlyMap<number | undefined, ListItem>,
): Promise<ParkedGroup> {
  const { key, row, trouble } = members[0] as Parked;
  const places = new Map(
    members.map(({ row: { workflow }, trouble: { component, event } }) => {
      const name = component || event;
      return [`${workflow}\0${name}`, { workflow, name }];
    }),
  );
  return {
    key,
    error: await errorViewOf(runner, row, trouble.error),
    places: [...places.values()].slice(0, MOST_PLACES),
    count: members.length,
    items: idsOf(members.slice(0, FIRST_ITEMS)).flatMap((id) => items.get(id) ?? []),
  };
}

function idsOf(members: readonly Parked[]): number[] {
  return members.map(({ row }) => row.id);
}
