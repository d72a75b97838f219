import type { AbortScope } from '../async/abort-scope';
import type { Clock } from '../async/clock';
import type { StoreTransaction } from '../handler/store-transaction';
import type { DetailStore, Outline } from './detail-store';
import type {
  ClaimedRow,
  InvocationCommand,
  InvocationRow,
  InvocationStatus,
  LeaseTerms,
  PacketRange,
  PacketRow,
} from './invocation-rows';
import type { OverviewCursor, OverviewScope, ParkedRow, SearchQuery } from './overview-queries';
import type { StatusStore } from './status-store';

/** Names one execution. */
export interface ExecutionKey {
  readonly tenantId: string;
  /** The workflow's id. */
  readonly workflow: string;
  readonly executionId: string;
}

/** What each commit replaces. The texts are JSON, of which a store needs to understand nothing. */
export interface ExecutionState {
  /** A checkpoint whose `history` and `trace` are empty. */
  readonly checkpoint: string;
  /** Those two lists, packed. It has the name of its column. */
  readonly trails: string;
  /** A list of all active states, ancestors included. */
  readonly states: string;
  readonly done: boolean;
  /** The earliest deadline, or the time to offer a deferred event. */
  readonly timerAt: number | null;
  /** The queued event or timer whose handler keeps failing, and why. */
  readonly trouble: string | null;
  /** While there is trouble, nothing is due before this, and with `null` nothing is: the execution is parked. */
  readonly retryAt: number | null;
  /** The position of the last queued event that has been dealt with. */
  readonly handled: number;
  /** How many timers have been fired or given up. */
  readonly timersSpent: number;
  /** How many of the commits left the states and the context as they were, as that of a refused event does. */
  readonly unchanged: number;
  /** The version of the workflow that the next item needs, once a worker of an older one has met it. */
  readonly awaitedVersion: number | null;
  readonly updatedAt: number;
}

/** An execution as it is stored. */
export interface ExecutionRow extends ExecutionState {
  /** Never used twice, so a commit cannot land on a later execution of the same name. */
  readonly id: number;
  /** How many commits there have been, and so the number of the last log entry. */
  readonly revision: number;
  /** The position of the last event that was queued. */
  readonly queued: number;
}

/** An idempotency key, with a digest of the event and payload that it came with. */
export interface Claim {
  readonly key: string;
  readonly fingerprint: string;
}

/** An idempotency key that has been used. `entry` is its event's log entry, or `null` while that is still queued. */
export interface PriorClaim {
  readonly fingerprint: string;
  readonly entry: string | null;
}

/** A worker's note that it has begun a try at a queued event or a timer. */
export interface Try {
  readonly item: string;
  /** The runner's id. */
  readonly owner: string;
  /** How many tries before this one ended with their process. */
  readonly interruptions: number;
  readonly since: number;
}

export interface Loaded {
  readonly row: ExecutionRow;
  /** When asked for a key that has been used. */
  readonly prior?: PriorClaim;
  /** When asked for the queue, and it is not empty: the message at position `handled + 1`. */
  readonly head?: string;
  /** When asked for the queue: the try that is running, or that was when its process ended. */
  readonly lastTry?: Try;
}

/** What handlers add to the commit of an event or a stage. */
export interface Alongside {
  /** The user's writes. What it throws, `commit` throws unchanged, having rolled back. */
  readonly write?: (tx: StoreTransaction) => Promise<unknown> | undefined;
  /** Aborts when the runner gives up on the event. `write` then rejects, and the store need not wait for its statements. */
  readonly call?: AbortScope;
  readonly dispatches?: readonly Dispatch[];
}

/**
 * A write to another execution, within a commit: a queued event, or a start. A start may have the execution's first event
 * as its own first dispatch. That is a change whose `base` lacks the right `id`.
 */
export type Dispatch = (
  | {
      readonly type: 'enqueue';
      readonly key: ExecutionKey;
      readonly message: string;
      readonly at: number;
      readonly claim?: Claim;
    }
  | { readonly type: 'start' | 'event'; readonly change: Change }
) & {
  /** What to store in its place if the execution is unknown, or the id of a start is taken. */
  readonly otherwise?: Note;
  /** The store sets this, if the dispatch was carried out. It means nothing until the commit has succeeded. */
  committed?: Pick<ExecutionRow, 'queued' | 'handled'>;
};

/** A log entry or a command that changes nothing else of an execution, whatever its revision. */
export type Note = { readonly key: ExecutionKey } & (
  { readonly entry: string } | { readonly command: InvocationCommand; readonly at: number }
);

/** All that one event commits, whole or not at all. */
export interface Change extends Alongside {
  readonly key: ExecutionKey;
  /** The row that the event saw, or none for a start. If `handled` has gone up, the messages up to it are to be deleted. */
  readonly base: ExecutionRow | undefined;
  readonly state: ExecutionState;
  /** The log entry, to be numbered with the new revision. */
  readonly entry: string;
  /** A key to record with this entry. */
  readonly claim?: Claim;
  /** A key that `enqueue` recorded, and that now gets this entry. */
  readonly settles?: string;
  /** Whether all keys that `enqueue` recorded get this entry, since the queue is dropped. */
  readonly settlesAll?: boolean;
  readonly commands?: readonly InvocationCommand[];
  /** For an invocation's outcome. The commit is a conflict unless this is still the invocation's lease. */
  readonly lease?: Pick<LeaseTerms, 'id' | 'owner'>;
  /** Whether to delete the note of a try. */
  readonly endsTry?: boolean;
}

/** What a commit learnt of the row, which saves a worker a read. */
export interface Committed {
  /** It may lag behind only in a store whose workers find later events by themselves. */
  readonly queued: number;
}

/** All that a worker commits of an invocation at once, whole or not at all. */
export interface InvocationChange extends Alongside {
  readonly position: string;
  /** To insert, or to put in place of what is there. */
  readonly put?: readonly PacketRow[];
  readonly drop?: readonly PacketRange[];
  /** Whether a stage or a compensation has finished, which clears `interruptions`. */
  readonly hasAdvanced?: boolean;
  /** Gives up the lease, until `dueAt` or, with trouble, until an operator acts. A cancellation since then overrules both. */
  readonly release?: Pick<InvocationRow, 'dueAt' | 'trouble' | 'progress' | 'cancelled'> & {
    readonly now: number;
    /** How many reports of children the worker has read. One that has come since makes the invocation due. */
    readonly reportsRead: number;
    /** The oldest version of the workflow that may take it next, if that is newer than this worker's. */
    readonly version?: number;
  };
}

/** The part of a store that keeps invocations. */
export interface InvocationStore {
  /** As in a test. No lease then needs renewing, and progress is stored at once. */
  readonly hasOneWorker?: boolean;
  /** Takes the lease, if the invocation is due at `now`, has no live lease, and was last run by no newer version. */
  claim(lease: LeaseTerms, now: number, version: number): Promise<ClaimedRow | undefined>;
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

/** @internal */
export type Queueing = Pick<Store, 'commit' | 'enqueue'>;

export interface ListQuery {
  readonly tenantId: string;
  readonly workflow: string;
  /** Only those in whose `states` this is. */
  readonly state?: string;
  /** Only those that are parked. */
  readonly parked?: boolean;
  /** Only ids after this one, in the order of their UTF-8 bytes. */
  readonly after: string;
  readonly limit: number;
}

/** Lists in the order of tenants, and then of ids. */
export interface CrossTenantListQuery extends Omit<ListQuery, 'tenantId' | 'after'> {
  readonly after: readonly [tenantId: string, executionId: string];
}

export interface CountQuery {
  /** `null`: all tenants. */
  readonly tenantId: string | null;
  readonly workflow: string;
}

export interface StoredCounts {
  /** For each value of `states`, how many executions have it, and how many of those are parked. */
  readonly byStates: readonly (readonly [states: string, size: number, parked: number])[];
  readonly parked: number;
  /** Those that are done and not parked. */
  readonly finished: number;
}

export type ListedRow = Pick<
  ExecutionRow,
  'id' | 'states' | 'done' | 'trouble' | 'retryAt' | 'queued' | 'handled' | 'updatedAt' | 'awaitedVersion'
> & {
  readonly tenantId: string;
  readonly executionId: string;
  /** The `since` of its try, if it has one. */
  readonly triedSince: number | null;
};

/** The part of a store that reads over a choice of tenants. Lists are in the order of tenants, workflows and ids. */
export interface OverviewStore {
  /** In the order of `scope.workflows`. */
  count(scope: OverviewScope): Promise<StoredCounts[]>;
  search(query: SearchQuery): Promise<Outline[]>;
  /** Those that still exist. */
  rows(ids: readonly number[]): Promise<Outline[]>;
  parked(scope: OverviewScope, after: OverviewCursor, limit: number): Promise<ParkedRow[]>;
  countParked(scope: OverviewScope): Promise<number>;
  /** Of each checkpoint that holds the text `marker`: at most `length` characters, from where it first does. */
  checkpointsFrom(ids: readonly number[], marker: string, length: number): Promise<Map<number, string>>;
}

/** Executions that are done, and have nothing queued and nothing to compensate. */
export interface RemoveQuery {
  /** `null`: all tenants, oldest first, passing over those that somebody else has locked. */
  readonly tenantId: string | null;
  readonly workflow: string;
  readonly executionId?: string;
  /** Only those last changed before this time. */
  readonly before: number;
  readonly limit: number;
}

/** What workers do: the queued events and timers of executions, or invocations. Each kind has slots of its own. */
export type WorkKind = 'events' | 'invocations';

/** Names an execution whose events are due, or with `invocation` one of its invocations. */
export interface WorkKey extends ExecutionKey {
  readonly invocation?: string;
}

export interface DueExecution {
  readonly key: WorkKey;
  readonly id: number;
  readonly dueAt: number;
}

/** A workflow as a worker has it. Executions that wait for a newer version are not due for that worker. */
export interface WorkflowVersion {
  readonly id: string;
  readonly version: number;
}

/** Where a page of due executions ended. */
export type DueCursor = Pick<DueExecution, 'dueAt' | 'id'>;

export interface DuePageQuery {
  /** Left out, the page is of all tenants. */
  readonly tenantId?: string;
  readonly until: number;
  readonly after?: DueCursor;
  readonly limit: number;
}

/** Tenants that have work due, longest due first. With `next`, more may lie after that. */
export interface TenantPage<Cursor> {
  readonly tenants: readonly string[];
  readonly next: Cursor | undefined;
}

/** Finds the work that is due at the time `until`. These queries cross tenants, and give only names. */
export interface DueWork {
  /** Longest due first. */
  page(workflow: WorkflowVersion, query: DuePageQuery): Promise<DueExecution[]>;
  /** The tenants of the longest due work. The next page passes over what fell due at the very time at which this one ends. */
  tenantsByTime(workflow: WorkflowVersion, until: number, after?: number): Promise<TenantPage<number>>;
  /** Of the next tenants by name that have a queued event or a timer, those for whom one is due, at any version. */
  tenantsByName(workflow: WorkflowVersion, until: number, after?: string): Promise<TenantPage<string>>;
}

export interface WorkOrder {
  readonly kind: WorkKind;
  readonly workflows: readonly WorkflowVersion[];
  /** How many executions or invocations to work on at once. */
  readonly concurrency: number;
  readonly clock: Clock;
  /** Handles what is due of one execution or invocation, and gives the time at which more will be, if any. Rejects if the store fails. */
  drain(key: WorkKey): Promise<number | null>;
  /** Hears of failures that the work goes on after. */
  report(thrown: unknown): void;
}

/**
 * Where executions are kept. A store knows no workflow and runs no handler. Its methods resolve only once what they did
 * is on disk, and reject with `store_failed`.
 */
export interface Store {
  /** Connects, and brings the schema up to date. */
  open(): Promise<void>;
  close(): Promise<void>;
  /** @internal Reads the row, and with it one key or the head of the queue, all as of one moment. */
  load(key: ExecutionKey, also?: { readonly claim?: string; readonly head?: boolean }): Promise<Loaded | undefined>;
  /** @internal Gives false, having done nothing, when `base` is no longer the latest row or the claim's key has been taken. */
  commit(change: Change): Promise<Committed | false>;
  /** @internal Puts a message at position `queued + 1`, unless the claim's key has been used: then it gives that use. */
  enqueue(key: ExecutionKey, message: string, at: number, claim?: Claim): Promise<'queued' | 'unknown' | PriorClaim>;
  /** @internal Runs `work` in an open transaction of the caller's, and calls `onCommit` some time after that has committed. */
  joinTransaction?<T>(
    transaction: unknown,
    work: (store: Queueing) => Promise<T>,
    onCommit: () => Promise<void>,
  ): Promise<T>;
  /** @internal Replaces the note of the last try. It must outlast this process, but need not outlast the database's. */
  beginTry(id: number, note: Try): Promise<void>;
  /** @internal Deletes the note of a try that was given up with nothing to commit. */
  endTry(id: number): Promise<void>;
  /** @internal Sets `awaitedVersion`, with no log entry. Gives false if `base` is no longer the latest row. */
  awaitVersion(base: ExecutionRow, version: number): Promise<boolean>;
  /** @internal The entries after number `after`, in order. */
  log(key: ExecutionKey, after: number, limit: number): Promise<{ readonly number: number; readonly entry: string }[]>;
  /** @internal */
  list(query: ListQuery): Promise<ListedRow[]>;
  /** @internal */
  listAcrossTenants(query: CrossTenantListQuery): Promise<ListedRow[]>;
  /** @internal */
  count(query: CountQuery): Promise<StoredCounts>;
  /** @internal */
  readonly overview: OverviewStore;
  /** @internal Deletes executions with their logs and keys, and says how many. */
  remove(query: RemoveQuery): Promise<number>;
  /** @internal */
  readonly invocations: InvocationStore;
  /** @internal Adds an entry that changes nothing else of the execution, whatever its revision. */
  appendLog(key: ExecutionKey, entry: string): Promise<void>;
  /** @internal */
  readonly statuses: StatusStore;
  /** @internal */
  readonly details: DetailStore;
  /** @internal */
  dueWork(kind: WorkKind): DueWork;
  /** @internal Calls `drain` for executions as work falls due. Gives a function that stops, once running calls have ended. */
  work(order: WorkOrder): Promise<() => Promise<void>>;
}
