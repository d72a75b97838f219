import type { AbortScope } from '../async/abort-scope';
import type { StoreTransaction } from '../handler/store-transaction';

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
  /** How many workers in a row lost their lease before any stage had finished. */
  readonly interruptions: number;
  /** Names the lease of the worker that runs it. */
  readonly owner: string | null;
  /** By the engine's clock. `null`: it is parked. */
  readonly dueAt: number | null;
  /** Why it is parked. */
  readonly trouble: string | null;
  /** Where in its route it is. */
  readonly position: string;
  /** The last value of `step.progress` that was stored. */
  readonly progress: string | null;
}

export type InvocationStatus = Pick<InvocationRow, 'revision' | 'cancelled' | 'dueAt' | 'owner'>;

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

/** All that a worker commits of an invocation at once, whole or not at all. */
export interface InvocationChange {
  readonly position: string;
  /** To insert, or to put in place of what is there. */
  readonly put?: readonly PacketRow[];
  readonly drop?: readonly PacketRange[];
  /** Whether a stage or a compensation has finished, which clears `interruptions`. */
  readonly hasAdvanced?: boolean;
  /** Gives up the lease, until `dueAt` or, with trouble, until an operator acts. A cancellation since then overrules both. */
  readonly release?: Pick<InvocationRow, 'dueAt' | 'trouble' | 'progress' | 'cancelled'> & {
    readonly now: number;
    /** The oldest version of the workflow that may take it next, if that is newer than this worker's. */
    readonly version?: number;
  };
  /** The user's writes. What it throws, `commit` throws unchanged, having rolled back. */
  readonly write?: (tx: StoreTransaction) => Promise<unknown> | undefined;
  /** Aborts when the worker gives up. `write` then rejects, and the store need not wait for its statements. */
  readonly call?: AbortScope;
}

/** What an event's commit does to the invocations of its execution. */
export type InvocationCommand = { readonly id: string } & (
  | ({ readonly type: 'start'; readonly version: number; readonly put: readonly PacketRow[] } & Pick<
      InvocationRow,
      'state' | 'index' | 'position'
    >)
  | { readonly type: 'cancel' | 'remove' }
  | { readonly type: 'park'; readonly position: string; readonly trouble: string }
  | { readonly type: 'resume'; readonly position: string }
);

/** The part of a store that keeps invocations. */
export interface InvocationStore {
  /** As in a test. No lease then needs renewing, and progress is stored at once. */
  readonly hasOneWorker?: boolean;
  /** Takes the lease, if the invocation is due at `now`, has no live lease, and was last run by no newer version. */
  claim(lease: LeaseTerms, now: number, version: number): Promise<InvocationRow | undefined>;
  /** Extends the lease, and stores `progress` if there is any. Gives nothing if the lease is no longer this one. */
  renew(lease: LeaseTerms, progress: string | null): Promise<InvocationStatus | undefined>;
  /** Gives nothing, having done nothing, if the lease or the revision is no longer this one. */
  commit(lease: LeaseTerms, revision: number, change: InvocationChange): Promise<InvocationStatus | undefined>;
  status(id: string): Promise<InvocationStatus | undefined>;
  /** The values of all batches but `except`. */
  packets(id: string, except: number): Promise<PacketRow[]>;
  /** The last values of one batch, last first. */
  lastPackets(id: string, batch: number, limit: number): Promise<PacketRow[]>;
  /** Deletes it with its values, if the lease is still this one. */
  remove(lease: LeaseTerms): Promise<void>;
  /** Those of some executions, oldest first. */
  of(executions: readonly number[]): Promise<InvocationRow[]>;
}
