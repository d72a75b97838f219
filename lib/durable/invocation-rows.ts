/** An invocation as it is stored. The texts are JSON, of which a store needs to understand nothing. */
export interface InvocationRow {
  readonly id: string;
  /** The `id` of its execution's row. */
  readonly execution: number;
  readonly tenantId: string;
  readonly workflow: string;
  readonly executionId: string;
  readonly state: string | null;
  readonly index: number;
  /** How many commits its workers have made. */
  readonly revision: number;
  /** Whether its state has been left, so that all that remains is to compensate it. */
  readonly cancelled: boolean;
  /** How many of its children have reported their end. */
  readonly reports: number;
  /** How many workers in a row lost their lease before any stage had finished. */
  readonly interruptions: number;
  /** Names the lease of the worker that runs it. */
  readonly owner: string | null;
  /** By the engine's clock. `null`: it is parked, or waits for children. */
  readonly dueAt: number | null;
  /** Why it is parked. */
  readonly trouble: string | null;
  /** Where in its route it is. */
  readonly position: string;
  /** The last value of `step.progress` that was stored. */
  readonly progress: string | null;
}

/** Before its first commit an invocation has two values, which come with the claim and so save a read. */
export type ClaimedRow = InvocationRow & { readonly packets?: readonly PacketRow[] };

export type InvocationStatus = Pick<InvocationRow, 'revision' | 'cancelled' | 'reports' | 'dueAt' | 'owner'>;

/** One stored value of an invocation, such as a packet or a memo. The values that came about together form a batch. */
export type PacketRow = readonly [batch: number, place: number, text: string];

/** The places of a batch from `from` up to but not including `to`. */
export type PacketRange = readonly [batch: number, from: number, to: number];

/** A worker's right to an invocation. Leases go by the machine's time, not by the engine's clock. */
export interface LeaseTerms {
  readonly id: string;
  readonly owner: string;
  readonly until: number;
}

/** What an event's commit does to the invocations of its execution, or of its parent. */
export type InvocationCommand = { readonly id: string } & (
  | ({ readonly type: 'start'; readonly version: number; readonly put: readonly PacketRow[] } & Pick<
      InvocationRow,
      'state' | 'index' | 'position'
    >)
  | { readonly type: 'cancel' | 'remove' }
  /** In a child's start: notes the child with the execution of this invocation, for as long as that is kept. */
  | { readonly type: 'link' }
  | { readonly type: 'park'; readonly position: string; readonly trouble: string }
  | {
      /** A child's end, for its parent's invocation. */
      readonly type: 'report';
      readonly parent: Pick<InvocationRow, 'tenantId' | 'workflow' | 'executionId'>;
      readonly put: PacketRow;
    }
  | { readonly type: 'resume'; readonly position: string }
);
