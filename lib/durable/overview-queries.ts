/** The executions that somebody may see. An empty list matches nothing. */
export interface OverviewScope {
  readonly tenants: readonly string[] | 'all';
  readonly workflows: readonly string[];
}

/** A place in the order of tenants, then workflows, then ids. */
export type OverviewCursor = readonly [tenantId: string, workflow: string, executionId: string];

/** As `count` divides executions: each has exactly one. */
export const COUNTED_STATUSES = ['running', 'parked', 'finished'] as const;
export type CountedStatus = (typeof COUNTED_STATUSES)[number];

export interface SearchQuery {
  readonly tenants: OverviewScope['tenants'];
  readonly workflow: string;
  readonly idPrefix?: string;
  readonly state?: string;
  readonly status?: CountedStatus;
  readonly after: OverviewCursor;
  readonly limit: number;
}

export interface ParkedRow {
  readonly id: number;
  readonly tenantId: string;
  readonly workflow: string;
  readonly executionId: string;
  /** Its own if that is parked, or else that of its first parked invocation. */
  readonly trouble: string;
}
