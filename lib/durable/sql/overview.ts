import type { Outline } from '../detail-store';
import type { OverviewCursor, OverviewScope, ParkedRow, SearchQuery } from '../overview-queries';
import type { OverviewStore, StoredCounts } from '../store';
import { countEach } from './counts';
import { outlineFrom, OUTLINES } from './details';
import { PARKED, type OverviewDialect } from './overview-dialect';
import { selection, text, type SqlRow, type SqlValue } from './rows';
import { numberRows, numbersIn, type SqlAccess } from './sql-access';

type Bind = (value: SqlValue) => string;

const PARKED_ROW = selection<ParkedRow>({
  id: ['id', Number],
  tenantId: ['tenant_id', text],
  workflow: ['workflow', text],
  executionId: ['execution_id', text],
  trouble: ['trouble', text],
});

const KEY = 'tenant_id, workflow, execution_id';

/** No name has more than 255 bytes, so none sorts after this. */
const LAST_NAME = '\u{10FFFF}'.repeat(64);

/** The queries of both stores over a choice of tenants. */
export class SqlOverview implements OverviewStore {
  constructor(
    private readonly sql: SqlAccess,
    private readonly dialect: OverviewDialect,
  ) {}

  count(scope: OverviewScope): Promise<StoredCounts[]> {
    const { values, bind } = parameters();
    return countEach(this.sql, this.dialect, scope.workflows, [this.within(scope, bind), values]);
  }

  async search({ tenants, workflow, idPrefix, state, status, after, limit }: SearchQuery): Promise<Outline[]> {
    const { sql, dialect } = this;
    const rows = await this.read((bind) => {
      const name = bind(workflow);
      const scope = [
        // With `=`, SQLite would sort each tenant's rows although the index has them in order.
        tenants === 'all' ? `workflow BETWEEN ${name} AND ${name}` : `workflow = ${name}`,
        this.ofTenants(tenants, bind),
      ].join(' AND ');
      const prefixed =
        idPrefix === undefined ? 'TRUE' : `execution_id BETWEEN ${bind(idPrefix)} AND ${bind(idPrefix + LAST_NAME)}`;
      const later = `${scope} AND ${isAfter(after, bind)} AND ${prefixed}`;
      const first = `ORDER BY ${KEY} LIMIT ${bind(limit)}`;
      const ids =
        status === 'parked' && state === undefined
          ? `SELECT id FROM (${this.firstParked(later, first)}) parked`
          : `
        SELECT id FROM $schema.executions e ${state === undefined ? '' : sql.indexedBy('by_states')} WHERE ${later}
          ${state === undefined ? '' : `AND ${dialect.hasState(bind(JSON.stringify(state)))}`}
          ${status === undefined ? '' : `AND ${dialect.hasStatus(status, scope)}`}
        ${first}`;
      return `${OUTLINES} WHERE id IN (${ids}) ORDER BY ${KEY}`;
    });
    return rows.map(outlineFrom);
  }

  async rows(ids: readonly number[]): Promise<Outline[]> {
    const query = `${OUTLINES} WHERE id IN (${numbersIn(this.sql, '$1')}) ORDER BY ${KEY}`;
    return (await this.sql.read([query, [numberRows(ids)]])).map(outlineFrom);
  }

  async parked(scope: OverviewScope, after: OverviewCursor, limit: number): Promise<ParkedRow[]> {
    const rows = await this.read((bind) =>
      this.firstParked(
        `${this.within(scope, bind)} AND ${isAfter(after, bind)}`,
        `ORDER BY ${KEY} LIMIT ${bind(limit)}`,
      ),
    );
    return rows.map(PARKED_ROW.read);
  }

  async countParked(scope: OverviewScope): Promise<number> {
    const { sql } = this;
    const [row] = await this.read((bind) => {
      const within = this.within(scope, bind);
      // By their names and not their ids, since both indexes have those, and in order.
      return `
        SELECT count(*) AS size FROM (
          SELECT ${KEY} FROM $schema.executions ${sql.indexedBy('parked')} WHERE ${within} AND ${PARKED}
          UNION SELECT ${KEY} FROM $schema.invocations ${sql.indexedBy('invocations_parked')} WHERE ${within} AND trouble IS NOT NULL
          ORDER BY ${KEY}) parked`;
    });
    return Number(row?.size);
  }

  // PostgreSQL's JSON operators refuse a whole checkpoint for one `\u0000` in it, and parsing is slower than a search.
  async checkpointsFrom(ids: readonly number[], marker: string, length: number): Promise<Map<number, string>> {
    const query = `
      SELECT id, substr(checkpoint, nullif(${this.dialect.position}(checkpoint, $2), 0), $3) AS part
      FROM $schema.executions WHERE id IN (${numbersIn(this.sql, '$1')})`;
    const rows = await this.sql.read([query, [numberRows(ids), marker, length]]);
    return new Map(rows.filter(({ part }) => part !== null).map(({ id, part }) => [Number(id), text(part)]));
  }

  /** Of those that meet the condition `later`, as many as `first` orders and limits. */
  private firstParked(later: string, first: string): string {
    const { sql } = this;
    // Each execution comes once. Unlike NOT EXISTS, these look-ups are never planned as joins that read whole tables.
    // PostgreSQL expects nearly all rows to pass an IS NOT NULL, and so follows the index until it has enough.
    return `
      SELECT * FROM (
        SELECT id, ${KEY}, trouble FROM $schema.executions ${sql.indexedBy('parked')}
        WHERE ${later} AND ${PARKED} ${first}) own
      UNION ALL SELECT * FROM (
        SELECT execution, ${KEY}, trouble FROM $schema.invocations i ${sql.indexedBy('invocations_parked')}
        WHERE ${later} AND trouble IS NOT NULL
          AND (SELECT 1 FROM $schema.executions e WHERE e.id = i.execution AND NOT (${PARKED}) AND i.id = (
            SELECT min(o.id) FROM $schema.invocations o WHERE o.execution = i.execution AND o.trouble IS NOT NULL)) IS NOT NULL
        ${first}) invoked
      ${first}`;
  }

  private read(build: (bind: Bind) => string): Promise<SqlRow[]> {
    const { values, bind } = parameters();
    return this.sql.read([build(bind), values]);
  }

  private within({ tenants, workflows }: OverviewScope, bind: Bind): string {
    return `${this.isOneOf('workflow', workflows, bind)} AND ${this.ofTenants(tenants, bind)}`;
  }

  private ofTenants(tenants: OverviewScope['tenants'], bind: Bind): string {
    return tenants === 'all' ? 'TRUE' : this.isOneOf('tenant_id', tenants, bind);
  }

  /** A list is one parameter, since each text of a statement stays prepared. */
  private isOneOf(column: string, names: readonly string[], bind: Bind): string {
    if (names.length === 1) return `${column} = ${bind(names[0] as string)}`;
    return this.dialect.isAmong(column, bind(JSON.stringify(names)));
  }
}

function parameters(): { values: SqlValue[]; bind: Bind } {
  const values: SqlValue[] = [];
  return { values, bind: (value) => `$${values.push(value)}` };
}

function isAfter(cursor: OverviewCursor, bind: Bind): string {
  return `(${KEY}) > (${cursor.map(bind).join(', ')})`;
}
