import { AbortScope } from '../../async/abort-scope';
import { systemClock } from '../../async/clock';
import { realTime } from '../../async/real-time';
import { WorkflowError } from '../../errors/workflow-error';
import { invocationCancelled } from '../../execution/invocation';
import type { InvocationRow, InvocationStatus, LeaseTerms } from '../invocation-rows';
import type { InvocationChange, InvocationStore } from '../store';
import type { Position } from './position';

export const LEASE_TIME = 6000;
/** Each renewal also stores the progress, and learns of a cancellation. */
const RENEWAL_INTERVAL = 1000;
const PAUSE_AFTER_FAILURE = 250;

/** A worker's hold on one invocation. All that the worker stores of the invocation goes through it. */
export class Lease {
  /** Aborts once the invocation's state has been left. */
  readonly cancellation = new AbortScope();
  /** Whether nothing more may be stored. `call` has aborted by then. */
  isLost = false;

  /** How many children have reported their end, and how many of those reports the worker has read. */
  reports: number;
  reportsRead: number;
  onReport: (() => void) | undefined = undefined;

  private revision: number;
  private progress: string | null = null;
  private renewedAt = realTime.now();
  private isRenewing = false;
  private missedRenewals = 0;
  private isWriting = false;
  private readonly timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly store: InvocationStore,
    private readonly row: InvocationRow,
    readonly call: AbortScope,
  ) {
    this.revision = row.revision;
    this.reports = this.reportsRead = row.reports;
    if (row.cancelled) this.cancel();
    if (!store.hasOneWorker) this.timer = realTime.setInterval(() => void this.renew(), RENEWAL_INTERVAL);
  }

  static terms(id: string, owner: string): LeaseTerms {
    return { id, owner, until: Date.now() + LEASE_TIME };
  }

  /** The invocation's. */
  get id(): string {
    return this.row.id;
  }

  get isCancelled(): boolean {
    return this.cancellation.isAborted;
  }

  cancel(): void {
    this.cancellation.abort(invocationCancelled());
  }

  lose(): void {
    this.isLost = true;
    this.call.abort(
      new WorkflowError('conflict', 'This worker has lost its lease, so another one runs the invocation.'),
    );
  }

  /** Asks the store, and throws if another worker has taken over. */
  async requireHeld(): Promise<void> {
    if ((await this.store.status(this.row.id))?.owner === this.row.owner) return;
    this.lose();
    throw this.call.signal.reason;
  }

  /** Looks for a cancellation or a report now, and not at the next renewal. Never rejects. */
  async poll(): Promise<void> {
    const status = await this.store.status(this.row.id).catch(() => undefined);
    if (status !== undefined) this.learn(status);
  }

  /** Stops renewing. */
  end(): void {
    realTime.clearInterval(this.timer);
  }

  setProgress(text: string): void {
    this.progress = text;
    if (this.store.hasOneWorker && !this.isLost) this.store.renew(this.terms(), text).catch(() => undefined);
  }

  /** A store that fails is tried again for as long as the lease lasts, since a stage's result may have taken hours. */
  async commit(change: InvocationChange): Promise<InvocationStatus> {
    for (let mayHaveCommitted = false; !this.isLost; mayHaveCommitted = true) {
      try {
        this.isWriting = change.write !== undefined || Boolean(change.dispatches?.length);
        const status =
          (await this.store.commit(this.terms(), this.revision, { ...change, call: this.call })) ??
          (mayHaveCommitted ? await this.ownCommit() : undefined);
        if (status === undefined) break;
        this.revision = status.revision;
        return this.heed(status);
      } catch (thrown) {
        if (!(thrown instanceof WorkflowError) || thrown.code !== 'store_failed') throw thrown;
        if (this.call.isAborted || realTime.now() > this.renewedAt + LEASE_TIME) {
          this.lose();
          throw thrown;
        }
      } finally {
        this.isWriting = false;
      }
      await this.call.sleep(systemClock, PAUSE_AFTER_FAILURE);
    }
    this.lose();
    throw this.call.signal.reason;
  }

  /** Gives up the invocation until `dueAt`, or with `trouble` parks it. Gives the time at which it is due. */
  async release(
    position: Position,
    now: number,
    terms: { dueAt: number | null; version?: number } | { trouble: string },
  ): Promise<number | null> {
    const release = {
      dueAt: null,
      trouble: null,
      ...terms,
      now: Math.floor(now),
      progress: this.progress,
      cancelled: this.isCancelled,
      reportsRead: this.reportsRead,
    };
    return (await this.commit({ position: JSON.stringify(position), release })).dueAt;
  }

  remove(): Promise<void> {
    return this.store.remove(this.terms());
  }

  /** The status after a commit whose answer was lost, if that commit went through. */
  private async ownCommit(): Promise<InvocationStatus | undefined> {
    const status = await this.store.status(this.row.id);
    return status?.owner === this.row.owner && status.revision === this.revision + 1 ? status : undefined;
  }

  private async renew(): Promise<void> {
    const now = realTime.now();
    // The time alone proves nothing, since this process may have been too busy to renew. Nor does a renewal that waits
    // behind a write of this worker's, whose lock keeps others out.
    const hasRunOut = now > this.renewedAt + LEASE_TIME && !this.isWriting;
    if (this.isRenewing) {
      if (hasRunOut && ++this.missedRenewals > 1) this.lose();
      return;
    }
    const { progress } = this;
    [this.isRenewing, this.missedRenewals] = [true, 0];
    try {
      const status = await this.store.renew(this.terms(), progress);
      if (status === undefined) return this.lose();
      if (this.progress === progress) this.progress = null;
      this.heed(status);
    } catch {
      if (hasRunOut) this.lose();
    } finally {
      this.isRenewing = false;
    }
  }

  private heed(status: InvocationStatus): InvocationStatus {
    this.renewedAt = realTime.now();
    this.learn(status);
    return status;
  }

  private learn({ cancelled, reports }: InvocationStatus): void {
    if (cancelled) this.cancel();
    this.reports = Math.max(this.reports, reports);
    if (this.reports > this.reportsRead) this.onReport?.();
  }

  terms(): LeaseTerms {
    return Lease.terms(this.row.id, this.row.owner as string);
  }
}
