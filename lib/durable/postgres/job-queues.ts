import type * as BullMq from 'bullmq';
import type Pg from 'pg';
import { requireOptional } from '../../errors/require-optional';
import { warn } from '../../errors/warn';
import { digest } from '../../values/digest';
import type { DueCursor, DueWork, ExecutionKey } from '../store';
import type { Database } from './database';
import { newQueuePool } from './job-pool';
import { unbegunExecutions } from './operations';
import { isPermissionDenied, migrationDenied } from './store-failure';

/**
 * - `wake`: drain this execution. At most one is active and one waiting, so one worker has an execution at a time.
 * - `turn`: adds a `wake` for the next few of one tenant's due executions, and then itself behind them. So a backlog
 *   stays in our tables, and tenants take turns although BullMQ's queue is first in, first out.
 * - `alarm`: a delayed job that adds a `wake` or a `turn`.
 * - `sweep`: a repeating job that adds a `turn` for what our tables say is due, and an `alarm` for what soon will be.
 */
export type Job =
  | { readonly name: 'wake' | 'alarm'; readonly data: ExecutionKey }
  | { readonly name: 'turn'; readonly data: Turn }
  | { readonly name: 'sweep'; readonly data: Sweep };

export interface Turn extends Pick<ExecutionKey, 'tenantId' | 'workflow'> {
  /** Where the last turn ended, in a pass through what was due at `until`. Left out, a pass begins. */
  readonly pass?: { readonly until: number; readonly after: DueCursor };
}

/** Where the search for due tenants, or the one for near deadlines, goes on. With neither, both begin. */
export interface Sweep {
  readonly afterTenant?: string;
  readonly after?: DueCursor;
}

/** How many `wake` jobs a tenant gets at a time. */
export const WAKES_PER_TURN = 16;

type JobName = Job['name'];
type JobData = Job['data'];
type Queue = BullMq.Queue<JobData, unknown, JobName, JobData, unknown, JobName, BullMq.PostgresQueueBackend>;

/** A job only names an execution, so none is kept once it has ended. Jobs are retried when the store fails. */
const JOB_OPTIONS = {
  removeOnComplete: true,
  removeOnFail: true,
  attempts: 5,
  backoff: { type: 'exponential', delay: 250 },
};

/**
 * BullMQ's side of the store: one queue a workflow, so that a worker gets only jobs that it can run. A job is added
 * after our own commit, so a crash can lose one. The sweep adds it again, so correctness depends only on our tables.
 */
export class JobQueues {
  readonly bullmq = requireOptional('bullmq', 'PostgresStore', () => require('bullmq') as typeof BullMq);
  private readonly queues = new Map<string, Queue>();
  private readonly pool: Pg.Pool;
  private readonly unbegun: DueWork;

  constructor(
    private readonly database: Database,
    /** Work that is due later than this is left to a sweep, so a timer of 90 days costs BullMQ nothing. */
    readonly horizon: number,
  ) {
    this.pool = newQueuePool(database);
    this.unbegun = unbegunExecutions(database.query);
  }

  async open(): Promise<void> {
    const { assertSchemaCompatibility, runMigrations, LATEST_SCHEMA_VERSION, SchemaMigrationRequiredError } =
      this.bullmq;
    await this.database.withStoreErrors(async () => {
      const client = await this.pool.connect();
      try {
        // Even with nothing to do, BullMQ's migrator alters a table: it needs the owner's rights, and waits for a backup.
        const version = await assertSchemaCompatibility(client).catch((thrown: unknown) => {
          if (thrown instanceof SchemaMigrationRequiredError) return 0;
          throw thrown;
        });
        if (version >= LATEST_SCHEMA_VERSION) return;
        await runMigrations(client).catch((thrown: unknown) => {
          if (!isPermissionDenied(thrown)) throw thrown;
          if (version === 0) throw migrationDenied('bullmq', this.database.failure(thrown));
          // BullMQ has accepted the schema as it is.
          warn(
            `The schema 'bullmq' has ${version} of BullMQ's ${LATEST_SCHEMA_VERSION} migrations, and this role may not run the rest. Run Runner.open once as the schema's owner.`,
          );
        });
      } finally {
        client.release();
      }
    });
  }

  nameOf(workflow: string): string {
    return `stemflow-${digest([this.database.schema, workflow])}`;
  }

  /** Has a worker look at an execution that is due: at once, or in its turn if its tenant has a backlog. */
  async wake(key: ExecutionKey, now: number): Promise<void> {
    const { tenantId, workflow } = key;
    const query = { tenantId, until: now, limit: WAKES_PER_TURN + 1 };
    const waiting = await this.unbegun.page({ id: workflow, version: Infinity }, query);
    await (waiting.length > WAKES_PER_TURN ? this.addTurn({ tenantId, workflow }) : this.addWake(key));
  }

  /** Has a worker call `wake` after `delay` milliseconds, unless that is beyond the horizon. It reads nothing, to keep a send quick. */
  async setAlarm({ tenantId, workflow, executionId }: ExecutionKey, dueAt: number, delay: number): Promise<void> {
    if (delay > this.horizon) return;
    const id = `${digest([tenantId, executionId])}-${delay > 0 ? dueAt : 'now'}`;
    await this.add(workflow, 'alarm', { tenantId, workflow, executionId }, id, Math.max(0, Math.ceil(delay)));
  }

  /** Gives false if the execution had a job already. */
  addWake({ tenantId, workflow, executionId }: ExecutionKey): Promise<boolean> {
    return this.add(workflow, 'wake', { tenantId, workflow, executionId }, digest([tenantId, executionId]));
  }

  async addTurn(turn: Turn): Promise<void> {
    await this.add(turn.workflow, 'turn', turn, `turn-${digest([turn.tenantId])}`);
  }

  /** Queues the sweep's next page behind the jobs that it has added, so a backlog is read only as fast as it is handled. */
  async continueSweep(workflow: string, sweep: Sweep): Promise<void> {
    await this.add(workflow, 'sweep', sweep, sweep.afterTenant === undefined ? 'sweep' : 'sweep-tenants');
  }

  /** Makes sure that the sweep repeats. Each run adds the next, and a race of two upserts can break that chain. */
  async scheduleSweep(workflow: string, every: number): Promise<void> {
    const template = { name: 'sweep', opts: { removeOnComplete: true, removeOnFail: true } } as const;
    await this.withQueue(workflow, async (queue) => {
      const schedule = await queue.getJobScheduler('sweep');
      const next = schedule?.every === every ? await queue.getJob(`repeat:sweep:${schedule.next}`) : undefined;
      if (next === undefined) await queue.upsertJobScheduler('sweep', { every }, template);
    });
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.queues.values()].map((queue) => queue.close()));
    await this.pool.end();
  }

  /** Gives false if a job with this `id` was waiting or active. BullMQ then answers with that job's own id. */
  private async add(workflow: string, name: JobName, data: JobData, id: string, delay = 0): Promise<boolean> {
    // For ids of its own, BullMQ would create a sequence, which takes the right to change its schema.
    const options = {
      ...JOB_OPTIONS,
      jobId: crypto.randomUUID(),
      delay,
      deduplication: { id, keepLastIfActive: true },
    };
    const job = await this.withQueue(workflow, (queue) => queue.add(name, data, options));
    return job.id === options.jobId;
  }

  private withQueue<T>(workflow: string, work: (queue: Queue) => Promise<T>): Promise<T> {
    return this.database.withStoreErrors(() => work(this.queues.get(workflow) ?? this.newQueue(workflow)));
  }

  private newQueue(workflow: string): Queue {
    const { Queue, createPostgresBackend } = this.bullmq;
    const queue = new Queue(
      this.nameOf(workflow),
      { connection: this.pool },
      createPostgresBackend,
    ) as unknown as Queue;
    this.queues.set(workflow, queue);
    // A queue whose first connection failed stays failed, so the next call gets a new one. No other failure may close
    // a queue: the calls that are under way on it would never settle.
    queue.waitUntilReady().catch(() => this.queues.delete(workflow));
    return queue.on('error', () => undefined);
  }
}
