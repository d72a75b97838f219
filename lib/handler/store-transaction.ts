/** What `step.inTransaction` hands over in a durable execution, on either store. Parameters are `$1`, `$2` and so on. */
export interface StoreTransaction {
  query<Row = Record<string, unknown>>(sql: string, parameters?: unknown[]): Promise<{ rows: Row[] }>;
}
