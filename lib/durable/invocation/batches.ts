import { WorkflowError } from '../../errors/workflow-error';
import type { PacketRange, PacketRow } from '../invocation-rows';
import { END_OF_BATCH, type ValueRef } from './position';

/** Values that came about together, each as its stored text. */
export interface Batch {
  readonly number: number;
  readonly texts: string[];
  /** The places that are on disk. */
  storedFrom: number;
  storedTo: number;
}

export type Ref = readonly [batch: Batch, place: number];

/** The values of one invocation. It writes those that a position refers to, once each, and deletes all others. */
export class Batches {
  private readonly stored = new Map<number, Batch>();

  constructor(
    rows: readonly PacketRow[],
    public nextNumber: number,
  ) {
    for (const [number, place, text] of rows) {
      const batch = this.stored.get(number) ?? { number, texts: [], storedFrom: place, storedTo: 0 };
      batch.texts[place] = text;
      batch.storedFrom = Math.min(batch.storedFrom, place);
      batch.storedTo = Math.max(batch.storedTo, place + 1);
      this.stored.set(number, batch);
    }
  }

  add(texts: string[]): Batch {
    return { number: this.nextNumber++, texts, storedFrom: 0, storedTo: 0 };
  }

  refTo([number, place]: ValueRef): Ref {
    const batch = this.stored.get(number);
    if (batch?.texts[place] !== undefined) return [batch, place];
    throw new WorkflowError(
      'bad_checkpoint',
      `A stored packet of the invocation is missing (batch ${number}, place ${place}).`,
    );
  }

  /** What to commit so that the disk holds each batch of `live` from the place given on. Call `applied` afterwards. */
  changeTo(live: ReadonlyMap<Batch, number>): { put: PacketRow[]; drop: PacketRange[]; applied(): void } {
    const put: PacketRow[] = [];
    const drop: PacketRange[] = [];
    for (const batch of this.stored.values()) {
      const from = live.get(batch) ?? END_OF_BATCH;
      if (from > batch.storedFrom) drop.push([batch.number, batch.storedFrom, Math.min(from, batch.storedTo)]);
    }
    const ranges = [...live].map(([batch, from]) => ({ batch, from, to: batch.texts.length }));
    for (const { batch, from, to } of ranges) {
      for (let place = Math.max(from, batch.storedTo); place < to; place++)
        put.push([batch.number, place, batch.texts[place] as string]);
    }
    const applied = (): void => {
      this.stored.clear();
      for (const { batch, from, to } of ranges)
        this.stored.set(batch.number, Object.assign(batch, { storedFrom: from, storedTo: to }));
    };
    return { put, drop, applied };
  }
}

export function textAt([batch, place]: Ref): string {
  return batch.texts[place] as string;
}
