import type { SqlRow, Statement } from '../sql/rows';
import type { Write } from '../sql/writes';
import { ALONE, Batch } from './batch';
import { batchedInsert, batchedRead, batchedWrite, type BatchSql } from './batch-sql';
import type { Query } from './database';
import { flatten, runWrite } from './run-write';

/** The statements that every event needs. Under load, each is run once for many executions. */
export class Batches {
  /** `null` for a write that cannot be batched. */
  private readonly byShape = new Map<string, Batch | null>();

  constructor(private readonly query: Query) {}

  async readOne([sql, values]: Statement): Promise<SqlRow | undefined> {
    const row = await this.batchOf(sql, () => batchedRead(sql))?.join(values);
    return row === ALONE ? (await this.query(sql, values))[0] : row;
  }

  async insert([sql, values]: Statement): Promise<void> {
    if ((await this.batchOf(sql, () => batchedInsert(sql))?.join(values)) === ALONE) await this.query(sql, values);
  }

  /** A write that its batch has passed over is run again alone, which waits for the row and tells a real conflict. */
  async write(write: Write): Promise<SqlRow | undefined> {
    const [shape, values] = flatten(write);
    const row = await this.batchOf(shape, () => batchedWrite(write))?.join(values);
    return row === ALONE || row === undefined ? runWrite(this.query, write) : row;
  }

  private batchOf(shape: string, rewrite: () => BatchSql | undefined): Batch | null {
    let batch = this.byShape.get(shape);
    if (batch !== undefined) return batch;
    const sqlFor = rewrite();
    this.byShape.set(shape, (batch = sqlFor === undefined ? null : new Batch(this.query, sqlFor)));
    return batch;
  }
}
