import { nextTurn } from '../../async/real-time';
import { WorkflowError } from '../../errors/workflow-error';
import { messageOf } from '../../values/thrown';
import type { Connection } from './connection';

interface Job {
  /** Runs inside the transaction. It may give a promise only if `runsUserCode`. */
  readonly work: () => unknown;
  /** A failure of a user's code must not fail the rest of the batch. */
  readonly runsUserCode: boolean;
  readonly resolve: (value: unknown) => void;
  readonly reject: (thrown: unknown) => void;
}

/** Keeps one transaction from holding the file, or the event loop, for long. */
const LARGEST_BATCH = 500;

function isConstraint(thrown: unknown): boolean {
  return String((Object(thrown) as { code?: unknown }).code).startsWith('SQLITE_CONSTRAINT');
}

/** Commits all writes that arrive in one turn of the event loop together, so that they share one sync to disk. */
export class Writer {
  isInTransaction = false;
  private readonly waiting: Job[] = [];
  /** How many jobs at the front get a transaction each, to find the one that made their batch fail. */
  private jobsToRunAlone = 0;
  private flushing: Promise<void> | undefined = undefined;

  constructor(private readonly connection: Connection) {}

  /** Resolves once the transaction that `work` ran in has been committed. */
  write<T>(work: () => T | Promise<T>, runsUserCode = false): Promise<T> {
    return new Promise<unknown>((resolve, reject) => {
      this.waiting.push({ work, runsUserCode, resolve, reject });
      this.flushing ??= this.flush();
    }) as Promise<T>;
  }

  async whenIdle(): Promise<void> {
    await this.flushing;
  }

  private async flush(): Promise<void> {
    do {
      await nextTurn();
      await this.commitBatch();
    } while (this.waiting.length > 0);
    this.flushing = undefined;
  }

  private async commitBatch(): Promise<void> {
    const { connection } = this;
    let batch: Set<Job> | undefined;
    try {
      await connection.retryWhileLocked(() => {
        connection.exec('BEGIN IMMEDIATE');
        this.isInTransaction = true;
      });
      batch = new Set(this.waiting.splice(0, this.jobsToRunAlone > 0 ? 1 : LARGEST_BATCH));
      this.jobsToRunAlone = Math.max(0, this.jobsToRunAlone - 1);
      const values = new Map<Job, unknown>();
      for (const job of batch) values.set(job, job.runsUserCode ? await this.runInSavepoint(job, batch) : job.work());
      connection.exec('COMMIT');
      for (const job of batch) job.resolve(values.get(job));
    } catch (thrown) {
      this.rollBack();
      this.fail([...(batch ?? this.waiting.splice(0))], thrown);
    } finally {
      this.isInTransaction = false;
    }
  }

  /** A user's deferred constraint or `OR ROLLBACK` undoes the whole batch, and is the failure of one event only. */
  private fail(jobs: readonly Job[], cause: unknown): void {
    const isUsersFault = jobs.some(({ runsUserCode }) => runsUserCode) && isConstraint(cause);
    if (isUsersFault && jobs.length > 1) {
      this.waiting.unshift(...jobs);
      this.jobsToRunAlone = jobs.length;
      return;
    }
    const error = isUsersFault
      ? new WorkflowError('transaction_failed', `The transaction was rolled back: ${messageOf(cause)}`, { cause })
      : this.connection.failure(cause);
    for (const job of jobs) job.reject(error);
  }

  /** A job that fails leaves the batch, so that it is never run again with the rest. */
  private async runInSavepoint(job: Job, batch: Set<Job>): Promise<unknown> {
    const { connection } = this;
    connection.exec('SAVEPOINT stemflow_job');
    let value: unknown;
    try {
      value = await job.work();
    } catch (thrown) {
      // A full disk makes SQLite roll back the whole transaction by itself.
      if (!connection.inTransaction) throw (thrown as Error).cause ?? thrown;
      connection.exec('ROLLBACK TO stemflow_job');
      batch.delete(job);
      job.reject(connection.failure(thrown));
    }
    connection.exec('RELEASE stemflow_job');
    return value;
  }

  private rollBack(): void {
    try {
      if (this.connection.inTransaction) this.connection.exec('ROLLBACK');
    } catch {
      // The failure that led here is the one to report, and the next BEGIN reports this one if it lasts.
    }
  }
}
