import { gather } from '../../async/gather';
import type { SqlRow, SqlValue } from '../sql/rows';
import { typeOf, type BatchSql } from './batch-sql';
import type { Query } from './database';
import { sqlStateOf } from './store-failure';
import { TextArray } from './text-array';

/** The caller is to run its own statement. Nothing has been done for it. */
export const ALONE = Symbol('alone');

/** The caller's row of the result, if it has one. */
type Outcome = SqlRow | typeof ALONE | undefined;

/** Larger batches save little more, and leave this process idle while the server works on the only one. */
const MOST_MEMBERS = 8;
/** A larger value gains nothing by sharing a round trip, and would hold up the others. */
const LONGEST_TEXT = 65_536;
/**
 * The SQLSTATEs for which one member may be to blame: a second upsert of one row, bad data, a constraint, a deadlock, a
 * limit, a wait for a lock, a trigger.
 */
const MEMBERS_FAULT = /^(21|22|23|40|54|55P03|P0)/;

/**
 * Runs the calls of one statement that are made in one turn of the event loop as a single statement. They then share a
 * round trip, the server's set-up of that statement, and a sync to disk.
 */
export class Batch {
  private readonly texts = new Map<string, string>();
  private readonly add = gather((members: readonly (readonly SqlValue[])[]) => this.run(members), MOST_MEMBERS);

  constructor(
    private readonly query: Query,
    private readonly sqlFor: BatchSql,
  ) {}

  join(values: readonly SqlValue[]): Promise<Outcome> | Outcome {
    return values.some((value) => typeof value === 'string' && value.length > LONGEST_TEXT) ? ALONE : this.add(values);
  }

  private async run(members: readonly (readonly SqlValue[])[]): Promise<Outcome[]> {
    const [first = [], second] = members;
    if (second === undefined) return [ALONE];
    const columns = first.map((_, index) => members.map((values) => values[index] ?? null));
    const types = columns.map(typeOf);
    let text = this.texts.get(types.join());
    if (text === undefined) this.texts.set(types.join(), (text = this.sqlFor(types)));
    try {
      const outcomes: Outcome[] = [];
      const arrays = columns
        .map((column, index) => (types[index] === 'text' ? new TextArray(column as (string | null)[]) : column))
        .filter((_, index) => types[index] !== null);
      for (const row of await this.query(text, arrays)) outcomes[Number(row.n) - 1] = row;
      return outcomes;
    } catch (thrown) {
      // After any other failure, such as a lost connection, nobody knows whether the statement was committed.
      if (MEMBERS_FAULT.test(sqlStateOf(thrown))) return members.map(() => ALONE);
      throw thrown;
    }
  }
}
