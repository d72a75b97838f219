/** What `step.inTransaction` hands over in a durable execution, on either store. Parameters are `$1`, `$2` and so on. */
export interface StoreTransaction {
  /**
   * Runs one statement, which may not begin or end the transaction. Values are converted like this:
   *
   * - A bigint goes in as an integer. It comes back as text from PostgreSQL's `bigint`, and from SQLite if a number would round it.
   * - On SQLite, a boolean becomes 1 or 0 and a date becomes ISO text. They come back like that.
   * - Bytes become a blob, and come back as a `Buffer`.
   * - An array or another object becomes JSON. It comes back parsed from PostgreSQL's `json` and `jsonb`, and otherwise as text.
   * - Where PostgreSQL expects an array of its own, as in `= ANY($1)`, an array is sent as that. This takes one more round trip.
   * - PostgreSQL refuses text with a NUL character. On SQLite, reading text that is not UTF-8 fails.
   */
  query<Row = Record<string, unknown>>(sql: string, parameters?: unknown[]): Promise<{ rows: Row[] }>;
}
