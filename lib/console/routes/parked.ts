import type { Outline } from '../../durable/detail-store';
import { errorViewOf } from '../execution/error-views';
import { listItemsOf, PAGE_SIZE } from '../execution/list-items';
import { optional, required } from '../parameters';
import type { Visit } from '../route';
import type { ListView, ParkedGroup, ParkedView } from '../views';
import { START } from './cursor';
import { MOST_READ, partOfGroup, readParked, type Parked } from './parked-groups';
import { scopeOf } from './scope';

const [MOST_GROUPS, MOST_PLACES, FIRST_ITEMS] = [50, 20, 10];
const GROUPED_PER_MILLISECOND = 50;

export function parkedView(visit: Visit): Promise<ParkedView> {
  const costOf = ({ total }: ParkedView): number => Math.min(total, MOST_READ) / GROUPED_PER_MILLISECOND;
  return visit.summaries.get('parked', scopeOf(visit), () => readGroups(visit), costOf);
}

export async function parkedGroupView(visit: Visit): Promise<ListView> {
  const { members, next } = await partOfGroup(visit, required(visit, 'key'), optional(visit, 'after'), PAGE_SIZE);
  return { items: await listItemsOf(visit.runner, await outlinesOf(visit, members)), next };
}

async function readGroups(visit: Visit): Promise<ParkedView> {
  const [parked, count] = await Promise.all([
    readParked(visit, START, MOST_READ),
    visit.runner.store.overview.countParked(scopeOf(visit)),
  ]);
  // The two reads may see different moments.
  const total = parked.length < MOST_READ ? parked.length : Math.max(MOST_READ, count);

  const byKey = new Map<string, Parked[]>();
  for (const each of parked) if (!byKey.get(each.key)?.push(each)) byKey.set(each.key, [each]);
  const largest = [...byKey.values()].sort((a, b) => b.length - a.length).slice(0, MOST_GROUPS);

  const rows = await outlinesOf(
    visit,
    largest.flatMap((members) => members.slice(0, FIRST_ITEMS)),
  );
  const items = new Map((await listItemsOf(visit.runner, rows)).map((item) => [item.serial, item]));
  const groups: ParkedGroup[] = [];
  for (const members of largest) {
    const { key, row, trouble } = members[0] as Parked;
    groups.push({
      key,
      error: await errorViewOf(visit.runner, { ...row, revision: items.get(row.id)?.revision ?? 0 }, trouble.error),
      places: placesOf(members),
      count: members.length,
      items: members.slice(0, FIRST_ITEMS).flatMap((member) => items.get(member.row.id) ?? []),
    });
  }
  return { total, groups, ungrouped: groups.reduce((rest, { count }) => rest - count, total) };
}

function placesOf(members: readonly Parked[]): ParkedGroup['places'] {
  const places = new Map(
    members.map(({ row: { workflow }, trouble: { component, event } }) => {
      const name = component || event;
      return [`${workflow}\0${name}`, { workflow, name }];
    }),
  );
  return [...places.values()].slice(0, MOST_PLACES);
}

function outlinesOf({ runner }: Visit, members: readonly Parked[]): Promise<Outline[]> {
  return runner.store.overview.rows(members.map(({ row }) => row.id));
}
