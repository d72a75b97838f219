import type { DueExecution, DuePageQuery, DueWork, TenantPage, WorkflowVersion } from '../store';
import { DUE_ROW, type SqlRow, type SqlValue } from './rows';

/** Adds a parameter to a statement, and gives its place holder. */
type Bind = (value: SqlValue) => string;

/** SQL that says which of a workflow's due rows to consider. */
export type DueCondition = (workflow: WorkflowVersion, bind: Bind) => string;

const DUE_COLUMNS = { executions: DUE_ROW.columns, invocations: `${DUE_ROW.columns}, uuid` };

/** How many index entries one page of a search for tenants reads. */
const SEARCH_SIZE = 250;

/** An execution that waits for a newer version is not due for this worker. */
export const isForVersion: DueCondition = ({ version }, bind) =>
  `coalesce(awaited_version, 0) <= CAST(${bind(version)} AS bigint)`;

/**
 * Finds due work in a table of either store. The table has the columns of `DUE_ROW`, and two indexes of the rows that
 * have a `due_at`: on `(workflow, due_at)` and on `(workflow, tenant_id, due_at, id)`.
 */
export class DueTable implements DueWork {
  constructor(
    private readonly table: keyof typeof DUE_COLUMNS,
    private readonly condition: DueCondition,
    private readonly query: (sql: string, values: readonly SqlValue[]) => Promise<SqlRow[]>,
  ) {}

  async page(workflow: WorkflowVersion, { tenantId, until, after, limit }: DuePageQuery): Promise<DueExecution[]> {
    const rows = await this.select(
      (bind) => `
        SELECT ${DUE_COLUMNS[this.table]} FROM $schema.${this.table} WHERE ${this.isDue(workflow, until, bind)}
          ${tenantId === undefined ? '' : `AND tenant_id = ${bind(tenantId)}`}
          ${after === undefined ? '' : `AND (due_at, id) > (${bind(after.dueAt)}, ${bind(after.id)})`}
        ORDER BY due_at, id ${limitTo(bind(limit))}`,
    );
    return rows.map(DUE_ROW.read);
  }

  async tenantsByTime(
    workflow: WorkflowVersion,
    until: number,
    after = Number.MIN_SAFE_INTEGER,
  ): Promise<TenantPage<number>> {
    const rows = await this.select(
      (bind) => `
        SELECT tenant_id, count(*) AS size, max(due_at) AS latest FROM (
          SELECT tenant_id, due_at FROM $schema.${this.table}
          WHERE ${this.isDue(workflow, until, bind)} AND due_at > ${bind(after)} ORDER BY due_at ${limitTo(SEARCH_SIZE)}
        ) AS page GROUP BY tenant_id ORDER BY min(due_at)`,
    );
    const isFull = rows.reduce((sum, { size }) => sum + Number(size), 0) === SEARCH_SIZE;
    const next = isFull ? Math.max(...rows.map(({ latest }) => Number(latest))) : undefined;
    return { tenants: rows.map(tenantOf), next };
  }

  /** It skips through the index from one tenant to the next, so a tenant's backlog adds nothing to the cost. */
  async tenantsByName({ id }: WorkflowVersion, until: number, after = ''): Promise<TenantPage<string>> {
    const first = (column: string, condition: string): string => `(
      SELECT ${column} FROM $schema.${this.table} WHERE workflow = $1 AND due_at IS NOT NULL AND ${condition}
      ORDER BY tenant_id, due_at LIMIT 1)`;
    const sql = `
      WITH RECURSIVE found (place, name) AS (
        SELECT 1, ${first('tenant_id', 'tenant_id > $2')}
        UNION ALL
        SELECT place + 1, ${first('tenant_id', 'tenant_id > name')} FROM found
        WHERE name IS NOT NULL AND place < ${SEARCH_SIZE}
      )
      SELECT name AS tenant_id, place, earliest
      FROM (SELECT name, place, ${first('due_at', 'tenant_id >= name')} AS earliest FROM found) AS page
      WHERE name IS NOT NULL AND (earliest <= $3 OR place = ${SEARCH_SIZE}) ORDER BY earliest`;
    const rows = await this.query(sql, [id, after, Math.floor(until)]);
    const last = rows.find(({ place }) => Number(place) === SEARCH_SIZE);
    const tenants = rows.filter(({ earliest }) => Number(earliest) <= until).map(tenantOf);
    return { tenants, next: last && tenantOf(last) };
  }

  private isDue(workflow: WorkflowVersion, until: number, bind: Bind): string {
    return `workflow = ${bind(workflow.id)} AND due_at <= ${bind(Math.floor(until))} AND ${this.condition(workflow, bind)}`;
  }

  private select(sqlWith: (bind: Bind) => string): Promise<SqlRow[]> {
    const values: SqlValue[] = [];
    const sql = sqlWith((value) => `$${values.push(value)}`);
    return this.query(sql, values);
  }
}

/**
 * Statistics taken at a quiet time say that little is due. Given a plain limit above that, PostgreSQL would read all
 * that is due, and all that was since the last vacuum, and sort it. For a limit that it cannot see, it follows the index.
 */
function limitTo(size: string | number): string {
  return `LIMIT (SELECT CAST(${size} AS bigint))`;
}

function tenantOf(row: SqlRow): string {
  return row.tenant_id as string;
}

/**
 * Leaves out executions that a worker has leased. Leases go by the machine's time, not the engine's clock. NOT IN
 * reads the few leases once. NOT EXISTS may be planned as a join that reads the whole backlog, or as a scan for each row.
 */
export const isFreeExecution: DueCondition = (workflow, bind) => `
  ${isForVersion(workflow, bind)}
  AND id NOT IN (SELECT execution FROM $schema.leases WHERE until > ${bind(Date.now())})`;

/** An invocation is not due while a worker has its lease, which goes by the machine's time, nor for an older version. */
export const isFreeInvocation: DueCondition = ({ version }, bind) =>
  `leased_until <= ${bind(Date.now())} AND version <= CAST(${bind(version)} AS bigint)`;
