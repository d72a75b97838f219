import type { Halt } from '../../execution/halt';
import type { Outline } from '../detail-store';
import { haltOf } from '../records/stored-snapshot';
import type { Store } from '../store';
import { summariesOf } from './list-executions';
import { standingWith, type Standing } from './standing';

/** A checkpoint has its halt after the context and the result, and little after that. */
const HALT_MARKER = ',"halt":{';
const LONGEST_END = 16_384;

/** How each of these executions stands, in their order. It reads only the end of a checkpoint, if that tells. */
export async function readStandings(store: Store, rows: readonly Outline[]): Promise<Standing[]> {
  const done = rows.filter((row) => row.done);
  const ids = done.map(({ id }) => id);
  const ends = ids.length === 0 ? undefined : await store.overview.checkpointsFrom(ids, HALT_MARKER, LONGEST_END);
  const halts = new Map<Outline | undefined, Halt | undefined>();
  for (const row of done) {
    const end = ends?.get(row.id);
    if (end !== undefined) halts.set(row, haltIn(end) ?? (await loadHalt(store, row)));
  }
  return (await summariesOf(store, rows)).map((summary, index) => standingWith(summary, halts.get(rows[index])));
}

/** The braces match only if the text is whole, and the marker was the checkpoint's own field and not a user's. */
function haltIn(end: string): Halt | undefined {
  try {
    return (JSON.parse(`{${end.slice(1)}`) as { halt: Halt }).halt;
  } catch {
    return undefined;
  }
}

async function loadHalt(store: Store, row: Outline): Promise<Halt | undefined> {
  const loaded = await store.load(row);
  return loaded && haltOf(loaded.row);
}
