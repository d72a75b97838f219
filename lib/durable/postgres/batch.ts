import { realTime } from '../../async/real-time';
import type { SqlRow, SqlValue } from '../sql/rows';
import { typeOf, type BatchSql } from './batch-sql';
import type { Query } from './database';
import { sqlStateOf } from './store-failure';

interface Member {
  readonly values: readonly SqlValue[];
  readonly resolve: (row: SqlRow | typeof ALONE | undefined) => void;
  readonly reject: (thrown: unknown) => void;
}

/** The caller is to run its own statement. Nothing has been done for it. */
export const ALONE = Symbol('alone');

const MOST_MEMBERS = 32;
/** A larger value gains nothing by sharing a round trip, and would hold up the others. */
const LONGEST_TEXT = 65_536;
/** The classes of SQLSTATE for which one member may be to blame: bad data, a constraint, a deadlock, a limit. */
const MEMBERS_FAULT = /^(22|23|40|54|P0)/;

/**
 * Runs the calls of one statement that are made in one turn of the event loop as a single statement. They then share a
 * round trip, the server's set-up of that statement, and a sync to disk.
 */
export class Batch {
  private members: Member[] = [];
  private readonly texts = new Map<string, string>();

  constructor(
    private readonly query: Query,
    private readonly sqlFor: BatchSql,
  ) {}

  /** Gives the caller's row of the result, if it has one. */
  join(values: readonly SqlValue[]): Promise<SqlRow | typeof ALONE | undefined> {
    return new Promise((resolve, reject) => {
      if (values.some((value) => typeof value === 'string' && value.length > LONGEST_TEXT)) return resolve(ALONE);
      const size = this.members.push({ values, resolve, reject });
      if (size === MOST_MEMBERS) this.flush();
      else if (size === 1) realTime.setImmediate(() => this.flush());
    });
  }

  private flush(): void {
    const { members } = this;
    this.members = [];
    if (members.length > 1) void this.run(members);
    else members[0]?.resolve(ALONE);
  }

  private async run(members: readonly Member[]): Promise<void> {
    const columns = (members[0] as Member).values.map((_, index) => members.map(({ values }) => values[index] ?? null));
    const types = columns.map(typeOf);
    let text = this.texts.get(types.join());
    if (text === undefined) this.texts.set(types.join(), (text = this.sqlFor(types)));
    try {
      const rows = await this.query(
        text,
        columns.filter((_, index) => types[index] !== null),
      );
      const byMember = new Map(rows.map((row) => [Number(row.n) - 1, row]));
      members.forEach(({ resolve }, index) => resolve(byMember.get(index)));
    } catch (thrown) {
      // After any other failure, such as a lost connection, nobody knows whether the statement was committed.
      const isUndone = MEMBERS_FAULT.test(sqlStateOf(thrown));
      for (const { resolve, reject } of members) {
        if (isUndone) resolve(ALONE);
        else reject(thrown);
      }
    }
  }
}
