/** An execution's row without its checkpoint, which may be large. */
export interface Outline {
  readonly id: number;
  readonly tenantId: string;
  readonly workflow: string;
  readonly executionId: string;
  readonly revision: number;
  readonly unchanged: number;
  readonly states: string;
  readonly done: boolean;
  readonly trouble: string | null;
  readonly retryAt: number | null;
  readonly queued: number;
  readonly handled: number;
  readonly updatedAt: number;
  readonly awaitedVersion: number | null;
  readonly triedSince: number | null;
}

/** The part of a store that the console reads of one execution. An `id` is that of the execution's row. */
export interface DetailStore {
  outline(key: Pick<Outline, 'tenantId' | 'workflow' | 'executionId'>): Promise<Outline | undefined>;
  /** A text that changes whenever the execution, its queue or its invocations do. Gives nothing once it is removed. */
  marker(id: number, now: number): Promise<string | undefined>;
  /** The first messages of the queue, each cut to `length` characters. */
  queue(id: number, limit: number, length: number): Promise<string[]>;
  /** One stored value of an invocation. */
  packet(invocation: string, batch: number, place: number): Promise<string | undefined>;
  /** Those that have not been removed, in the order of their starts, after the one whose row has the id `after`. */
  children(parent: Outline, after: number, limit: number): Promise<Outline[]>;
}
