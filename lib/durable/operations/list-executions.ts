import { WorkflowError } from '../../errors/workflow-error';
import { describeValue } from '../../values/describe-value';
import type { InvocationRow } from '../invocation-rows';
import { summaryOfInvocation, troubleOfInvocation, type InvocationSummary } from '../invocation/summary';
import { troubleOf, type Trouble } from '../records/trouble';
import { storableName } from '../storable-name';
import type { ExecutionKey, ListedRow, ListQuery, Loaded, Store } from '../store';

/** What a list says of one execution, without reading its checkpoint. */
export interface ExecutionSummary {
  readonly executionId: string;
  /** All active states, parents before their children. */
  readonly states: readonly string[];
  readonly done: boolean;
  /** How many events are waiting for a worker. */
  readonly queued: number;
  readonly trouble: Trouble | undefined;
  /** Present while it has any, those that are being compensated included. */
  readonly invocations?: readonly InvocationSummary[];
  /** Present while a worker runs a queued event or a timer: when it began. */
  readonly runningSince?: number;
  /** Present while the next event waits for a worker that has this version of the workflow. */
  readonly awaitedVersion?: number;
  readonly updatedAt: number;
}

/** One page of a list, in the order of ids. */
export interface ExecutionPage<Item = ExecutionSummary> {
  readonly items: readonly Item[];
  /** Pass this as `after` for the next page. Absent on the last. */
  readonly next?: string;
}

/** The options of `runner.list`. */
export interface ListOptions<State extends string = string> {
  readonly tenantId?: string;
  /** Only those in which this state is active, as a leaf or as an ancestor of one. */
  readonly state?: State;
  /** `true`: only those that wait for an operator. */
  readonly parked?: true;
  /** Default 100, at most 10,000. */
  readonly limit?: number;
  readonly after?: string;
}

/** An item of a list across tenants. */
export type SummaryWithTenant = ExecutionSummary & { readonly tenantId: string };

const [DEFAULT_PAGE, LARGEST_PAGE] = [100, 10_000];

export async function listExecutions(
  store: Store,
  tenantId: string,
  workflow: string,
  options: ListOptions,
): Promise<ExecutionPage> {
  const { limit, ...filters } = filtersOf(options);
  const after = options.after === undefined ? '' : storableName('after', options.after);
  const rows = await store.list({ tenantId, workflow, ...filters, after, limit: limit + 1 });
  const items = await summariesOf(store, rows.slice(0, limit));
  return rows.length > limit ? { items, next: items.at(-1)?.executionId } : { items };
}

export async function listAcrossTenants(
  store: Store,
  workflow: string,
  options: Omit<ListOptions, 'tenantId'>,
): Promise<ExecutionPage<SummaryWithTenant>> {
  const { limit, ...filters } = filtersOf(options);
  const after = options.after === undefined ? (['', ''] as const) : readCursor(options.after);
  const rows = await store.listAcrossTenants({ workflow, ...filters, after, limit: limit + 1 });
  const summaries = await summariesOf(store, rows.slice(0, limit));
  const items = summaries.map((summary, index) => ({ tenantId: (rows[index] as ListedRow).tenantId, ...summary }));
  return rows.length > limit ? { items, next: cursorOf(items.at(-1) as SummaryWithTenant) } : { items };
}

/** No name holds a NUL. In base64url, the cursor can go into a URL or a command line as it is. */
function cursorOf({ tenantId, executionId }: Pick<SummaryWithTenant, 'tenantId' | 'executionId'>): string {
  return Buffer.from(`${tenantId}\0${executionId}`).toString('base64url');
}

function readCursor(cursor: unknown): readonly [string, string] {
  const text = typeof cursor === 'string' ? Buffer.from(cursor, 'base64url').toString() : '';
  const [tenantId, executionId] = text.split('\0');
  if (tenantId && executionId && cursorOf({ tenantId, executionId }) === cursor) return [tenantId, executionId];
  const message = `after must be the 'next' of a page across tenants, got ${describeValue(cursor)}.`;
  throw new WorkflowError('invalid_argument', message);
}

function filtersOf({
  state,
  parked,
  limit = DEFAULT_PAGE,
}: ListOptions): Pick<ListQuery, 'state' | 'parked' | 'limit'> {
  if (!Number.isInteger(limit) || limit < 1 || limit > LARGEST_PAGE) {
    throw new WorkflowError(
      'invalid_argument',
      `limit must be a whole number from 1 to ${LARGEST_PAGE}, got ${describeValue(limit)}.`,
    );
  }
  if (parked !== undefined && parked !== true) {
    throw new WorkflowError('invalid_argument', `parked must be true or left out, got ${describeValue(parked)}.`);
  }
  return { state, parked, limit };
}

export async function summariesOf(store: Store, rows: readonly ListedRow[]): Promise<ExecutionSummary[]> {
  const invocations = new Map(rows.map(({ id }) => [id, [] as InvocationRow[]]));
  if (rows.length > 0)
    for (const row of await store.invocations.of([...invocations.keys()])) invocations.get(row.execution)?.push(row);
  return rows.map((row) => summaryOf(row, invocations.get(row.id) ?? []));
}

export function summaryOf(row: Omit<ListedRow, 'tenantId'>, invocations: readonly InvocationRow[]): ExecutionSummary {
  const { executionId, done, updatedAt, triedSince, awaitedVersion } = row;
  const states = JSON.parse(row.states) as string[];
  return {
    executionId,
    states,
    done,
    queued: row.queued - row.handled,
    trouble: troubleOf(row) ?? invocations.map(troubleOfInvocation).find(Boolean),
    updatedAt,
    ...(invocations.length > 0 && { invocations: invocations.map(summaryOfInvocation) }),
    ...(triedSince !== null && { runningSince: triedSince }),
    ...(awaitedVersion !== null && { awaitedVersion }),
  };
}

export async function summaryOfLoaded(
  store: Store,
  { executionId }: ExecutionKey,
  { row, lastTry }: Loaded,
): Promise<ExecutionSummary> {
  return summaryOf({ ...row, executionId, triedSince: lastTry?.since ?? null }, await store.invocations.of([row.id]));
}
