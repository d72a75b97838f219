import type { DueExecution, ExecutionKey, ExecutionRow, ExecutionState, ListedRow, Try } from '../store';

// The columns of the `executions` table, and how they map to the fields of the store contract.

export type SqlRow = Readonly<Record<string, unknown>>;
export type SqlValue = string | number | null;

/** SQL and its parameters. For both stores, a table is written `$schema.log` and a parameter `$1`. */
export type Statement = readonly [sql: string, values: readonly SqlValue[]];

/** For each field, the name of its column and how to read the driver's value. */
type Columns<Fields> = {
  readonly [Field in keyof Fields]-?: readonly [name: string, read: (value: unknown) => Fields[Field]];
};

export const text = (value: unknown): string => value as string;
export const textOrNull = (value: unknown): string | null => value as string | null;
// pg gives a `bigint` column as text.
export const numberOrNull = (value: unknown): number | null => (value === null ? null : Number(value));

/** What each commit writes and each load reads. A new column needs a line here, and a migration in each store. */
const STATE: Columns<ExecutionState> = {
  checkpoint: ['checkpoint', text],
  trails: ['trails', text],
  states: ['states', text],
  done: ['done', Boolean],
  timerAt: ['timer_at', numberOrNull],
  trouble: ['trouble', textOrNull],
  retryAt: ['retry_at', numberOrNull],
  handled: ['handled', Number],
  timersSpent: ['timers_spent', Number],
  unchanged: ['unchanged', Number],
  awaitedVersion: ['awaited_version', numberOrNull],
  updatedAt: ['updated_at', Number],
};
const STATE_FIELDS = Object.keys(STATE) as (keyof ExecutionState)[];

/** In the order of `stateValues`. */
export const STATE_COLUMNS = STATE_FIELDS.map((field) => STATE[field][0]);

/** Adds them to `values`. */
export function stateValues(state: ExecutionState, values: SqlValue[]): SqlValue[] {
  for (const field of STATE_FIELDS) {
    const value = state[field];
    // libsql cannot bind a boolean, and PostgreSQL takes 0 and 1 for one.
    values.push(typeof value === 'boolean' ? Number(value) : value);
  }
  return values;
}

/** Matches one execution, if a statement's values begin with `keyValues`. */
export const BY_KEY = 'tenant_id = $1 AND workflow = $2 AND execution_id = $3';

/** For a row that is found by its `id`. With a plain `=`, PostgreSQL may search all of the tenant's rows for it instead. */
export function isOfTenant(parameter: string): string {
  return `tenant_id || '' = ${parameter}`;
}

export function keyValues({ tenantId, workflow, executionId }: ExecutionKey): string[] {
  return [tenantId, workflow, executionId];
}

/** The list of columns for a `SELECT`, and the function that reads one row of its result. */
interface Selection<Fields> {
  readonly columns: string;
  readonly read: (row: SqlRow) => Fields;
}

export function selection<Fields>(columns: Columns<Fields>): Selection<Fields> {
  const entries = Object.entries(columns as Columns<Record<string, unknown>>);
  return {
    columns: entries.map(([, [name]]) => name).join(', '),
    read(row) {
      const fields: Record<string, unknown> = {};
      for (const [field, [name, read]] of entries) fields[field] = read(row[name]);
      return fields as Fields;
    },
  };
}

export const EXECUTION_ROW = selection<ExecutionRow>({
  id: ['id', Number],
  revision: ['revision', Number],
  queued: ['queued', Number],
  ...STATE,
});

export const LISTED_ROW = selection<ListedRow>({
  id: ['id', Number],
  tenantId: ['tenant_id', text],
  executionId: ['execution_id', text],
  queued: ['queued', Number],
  states: STATE.states,
  done: STATE.done,
  trouble: STATE.trouble,
  retryAt: STATE.retryAt,
  handled: STATE.handled,
  updatedAt: STATE.updatedAt,
  awaitedVersion: STATE.awaitedVersion,
  triedSince: ['since', numberOrNull],
});

export const TRY_ROW = selection<Try>({
  item: ['item', text],
  owner: ['owner', text],
  interruptions: ['interruptions', Number],
  since: ['since', Number],
});

export const DUE_ROW: Selection<DueExecution> = {
  columns: 'id, tenant_id, workflow, execution_id, due_at',
  read: (row) => ({
    key: {
      tenantId: text(row.tenant_id),
      workflow: text(row.workflow),
      executionId: text(row.execution_id),
      invocation: row.uuid as string | undefined,
    },
    id: Number(row.id),
    dueAt: Number(row.due_at),
  }),
};
