import type { BoundedList, EntrySource } from '../core/snapshot/bounded-list';
import type { HistoryEntry, TraceEntry } from '../execution/entries';
import { badCheckpoint } from './check-shape';
import type { Checkpoint } from './checkpoint';

/**
 * One list as it is stored. `text` has `step,event,from,to[,status];` for each entry: the milliseconds since the entry
 * before, and then indexes into `names`. Times are rebuilt from the last, so the first entry can be cut off as it stands.
 */
type Packed = readonly [names: readonly (string | null)[], count: number, lastAt: number, text: string];

const EMPTY: Packed = [[], 0, 0, ''];

/**
 * A history or a trace in its stored form. Full, the two are 14 KB as JSON objects, and reading and writing that would be
 * most of the cost of an event. This form is added to without being read, and is read only if a user looks.
 */
class PackedList<Entry extends HistoryEntry | TraceEntry> implements EntrySource<Entry> {
  constructor(readonly packed: Packed) {}

  slice(): Entry[] {
    const [names, , lastAt, text] = this.packed;
    const entries: Entry[] = [];
    let at = lastAt;
    for (const line of text.split(';').reverse().slice(1)) {
      const [step = 0, ...indexes] = line.split(',').map(Number);
      const [event, from, to, status] = indexes.map((index) => names[index]);
      entries.push((status === undefined ? { event, from, to, at } : { event, status, from, to, at }) as Entry);
      at -= step;
    }
    return entries.reverse();
  }
}

interface Lists {
  readonly history: EntrySource<HistoryEntry>;
  readonly trace: EntrySource<TraceEntry>;
}

export function packLists(history: BoundedList<HistoryEntry>, trace: BoundedList<TraceEntry>): string {
  return JSON.stringify([pack(history), pack(trace)]);
}

export function unpackLists(text: string): Lists {
  try {
    const [history, trace] = JSON.parse(text) as Packed[];
    if (typeof history?.[3] !== 'string' || typeof trace?.[3] !== 'string')
      throw new Error('expected two packed lists.');
    return { history: new PackedList(history), trace: new PackedList(trace) };
  } catch (thrown) {
    throw badCheckpoint('history', 'its stored form cannot be read', thrown);
  }
}

function pack(list: BoundedList<HistoryEntry> | BoundedList<TraceEntry>): Packed {
  const { limit, source, added } = list.parts();
  // Names that no entry uses any more are dropped by packing afresh.
  const canExtend = source instanceof PackedList && source.packed[0].length <= 4 * limit;
  return canExtend ? extend(source.packed, added, limit) : extend(EMPTY, list.entries(), limit);
}

function extend(packed: Packed, added: readonly (HistoryEntry | TraceEntry)[], limit: number): Packed {
  const names = [...packed[0]];
  let [, count, lastAt, text] = packed;
  const indexOf = (name: string | null): number => (names.includes(name) ? names.indexOf(name) : names.push(name) - 1);
  for (const entry of added) {
    const status = 'status' in entry ? `,${indexOf(entry.status)}` : '';
    const step = count++ === 0 ? 0 : entry.at - lastAt;
    text += `${step},${indexOf(entry.event)},${indexOf(entry.from)},${indexOf(entry.to)}${status};`;
    lastAt = entry.at;
  }
  for (; count > limit; count--) text = text.slice(text.indexOf(';') + 1);
  return [names, count, lastAt, text];
}

/** A checkpoint as a store keeps it: its JSON with `history` and `trace` empty, and those two lists packed. */
export interface PackedCheckpoint {
  readonly checkpoint: string;
  readonly lists: string;
}

/** The whole checkpoint, for a reader that has no definition. */
export function unpackCheckpoint({ checkpoint, lists }: PackedCheckpoint): Checkpoint {
  const { history, trace } = unpackLists(lists);
  return { ...(JSON.parse(checkpoint) as Checkpoint), history: history.slice(), trace: trace.slice() };
}
