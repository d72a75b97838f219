import type * as BullMq from 'bullmq';
import type Pg from 'pg';
import { gather } from '../../async/gather';
import { digest } from '../../values/digest';
import type { DueCursor, DueWork, ExecutionKey, WorkKey, WorkKind } from '../store';
import { bullmq } from './bullmq';
import type { Database } from './database';
import { dueWork } from './operations';

/**
 * - `wake`: drain this execution or invocation. At most one is active and one waiting.
 * - `turn`: starts the next few of one tenant's due executions, or adds a `wake` for those that find no slot, and then
 *   adds itself again. So a backlog stays in our tables, and tenants take turns although BullMQ's queue is first in, first out.
 * - `alarm`: a delayed job that adds a `wake` or a `turn`.
 * - `sweep`: a repeating job that adds a `turn` for what our tables say is due, and an `alarm` for what soon will be.
 */
export type Job =
  | { readonly name: 'wake' | 'alarm'; readonly data: WorkKey }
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

/** How many of a tenant's executions a turn starts or wakes. */
export const WAKES_PER_TURN = 16;

interface Wake {
  readonly key: WorkKey;
  readonly now: number;
}

type JobName = Job['name'];
type JobData = Job['data'];
type NewJob = { name: JobName; data: JobData; opts: BullMq.JobsOptions };
type Queue = BullMq.Queue<JobData, unknown, JobName, JobData, unknown, JobName, BullMq.PostgresQueueBackend>;

/** A job only names an execution, so none is kept once it has ended. Jobs are retried when the store fails. */
const JOB_OPTIONS = {
  removeOnComplete: true,
  removeOnFail: true,
  attempts: 5,
  backoff: { type: 'exponential', delay: 250 },
};

/**
 * BullMQ's side of the store: one queue for each workflow and kind of work, so that a worker gets only jobs that it can run. A job is added
 * after our own commit, so a crash can lose one. The sweep adds it again, so correctness depends only on our tables.
 */
export class JobQueues {
  private readonly queues = new Map<string, Queue>();
  private readonly due: DueWork;
  /** A job costs more than all else that an event needs, so one tenant's wakes of one moment are added together. */
  private readonly wakeWithOthers = gather(async (wakes: readonly Wake[]) => this.wakeByTenant(wakes));

  constructor(
    private readonly database: Database,
    private readonly pool: Pg.Pool,
    private readonly kind: WorkKind,
    /** Work that is due later than this is left to a sweep, so a timer of 90 days costs BullMQ nothing. */
    readonly horizon: number,
  ) {
    this.due = dueWork(kind, database.query);
  }

  nameOf(workflow: string): string {
    return `stemflow-${digest([this.database.schema, workflow, ...(this.kind === 'events' ? [] : [this.kind])])}`;
  }

  /** Has a worker look at an execution that is due: at once, or in its turn if its tenant has a backlog. */
  async wake(key: WorkKey, now: number): Promise<void> {
    await this.wakeWithOthers({ key, now });
  }

  /** Has a worker call `wake` after `delay` milliseconds, unless that is beyond the horizon. It reads nothing, to keep a send quick. */
  async setAlarm(key: WorkKey, dueAt: number, delay: number): Promise<void> {
    if (delay > this.horizon) return;
    const id = `${jobIdOf(key)}-${delay > 0 ? dueAt : 'now'}`;
    await this.add(key.workflow, [newJob('alarm', jobDataOf(key), id, Math.max(0, Math.ceil(delay)))]);
  }

  /** Adds them in this order, and says how many of the executions had no job already. */
  async addWakes(workflow: string, keys: readonly WorkKey[]): Promise<number> {
    const jobs = keys.map((key) => newJob('wake', jobDataOf(key), jobIdOf(key)));
    let added = 0;
    // A few at a time, since BullMQ takes a lock for each, and the server has room for only so many.
    while (jobs.length > 0) added += await this.add(workflow, jobs.splice(0, WAKES_PER_TURN));
    return added;
  }

  /** For a `wake` that a worker took and has no room for. It keeps its place at the front. */
  async putBack(key: WorkKey): Promise<void> {
    const job = newJob('wake', jobDataOf(key), jobIdOf(key));
    await this.add(key.workflow, [{ ...job, opts: { ...job.opts, lifo: true } }]);
  }

  async addTurn(turn: Turn): Promise<void> {
    await this.add(turn.workflow, [newJob('turn', turn, `turn-${digest([turn.tenantId])}`)]);
  }

  /** Queues the sweep's next page behind the jobs that it has added, so a backlog is read only as fast as it is handled. */
  async continueSweep(workflow: string, sweep: Sweep): Promise<void> {
    await this.add(workflow, [newJob('sweep', sweep, sweep.afterTenant === undefined ? 'sweep' : 'sweep-tenants')]);
  }

  /** Makes sure that the sweep repeats. Each run adds the next, and a race of two upserts can break that chain. */
  async scheduleSweep(workflow: string, every: number): Promise<void> {
    const template = { name: 'sweep', opts: { removeOnComplete: true, removeOnFail: true } } as const;
    await this.withQueue(workflow, async (queue) => {
      const schedule = await queue.getJobScheduler('sweep');
      // An upsert keeps the offset into the old interval, and BullMQ adds that to the wait after a sweep that was late.
      const isOurs = schedule?.every === every && (schedule.offset ?? 0) < every;
      if (schedule !== undefined && !isOurs) await queue.removeJobScheduler('sweep');
      const next = isOurs ? await queue.getJob(`repeat:sweep:${schedule.next}`) : undefined;
      if (next === undefined) await queue.upsertJobScheduler('sweep', { every }, template);
    });
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.queues.values()].map((queue) => queue.close()));
  }

  private wakeByTenant(wakes: readonly Wake[]): Promise<void>[] {
    const until = wakes.reduce((latest, { now }) => Math.max(latest, now), -Infinity);
    const tenants = new Map<string, WorkKey[]>();
    const nameOf = ({ tenantId, workflow }: WorkKey): string => `${tenantId}\0${workflow}`;
    for (const { key } of wakes) {
      const keys = tenants.get(nameOf(key));
      if (keys === undefined) tenants.set(nameOf(key), [key]);
      else keys.push(key);
    }
    const woken = new Map([...tenants].map(([name, keys]) => [name, this.wakeTenant(keys, until)]));
    return wakes.map(({ key }) => woken.get(nameOf(key)) as Promise<void>);
  }

  private async wakeTenant(keys: readonly WorkKey[], until: number): Promise<void> {
    const { tenantId, workflow } = keys[0] as WorkKey;
    const query = { tenantId, until, limit: WAKES_PER_TURN + 1 };
    const waiting = await this.due.page({ id: workflow, version: Number.MAX_SAFE_INTEGER }, query);
    if (waiting.length > WAKES_PER_TURN) await this.addTurn({ tenantId, workflow });
    else await this.addWakes(workflow, keys);
  }

  /** Says how many are new. For one whose like was waiting or active, BullMQ answers with the id of that job. */
  private async add(workflow: string, jobs: NewJob[]): Promise<number> {
    const [first, second] = jobs as [NewJob, NewJob?];
    const added = await this.withQueue(workflow, async (queue) =>
      second === undefined ? [await queue.add(first.name, first.data, first.opts)] : queue.addBulk(jobs),
    );
    return added.filter(({ id }, index) => id === jobs[index]?.opts.jobId).length;
  }

  private withQueue<T>(workflow: string, work: (queue: Queue) => Promise<T>): Promise<T> {
    return this.database.withStoreErrors(() => work(this.queues.get(workflow) ?? this.newQueue(workflow)));
  }

  private newQueue(workflow: string): Queue {
    const { Queue, createPostgresBackend } = bullmq();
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

/** Of the jobs with one `id`, at most one is active and one waiting. */
function newJob(name: JobName, data: JobData, id: string, delay = 0): NewJob {
  // For ids of its own, BullMQ would create a sequence, which takes the right to change its schema.
  const opts = { ...JOB_OPTIONS, jobId: crypto.randomUUID(), delay, deduplication: { id, keepLastIfActive: true } };
  return { name, data, opts };
}

function jobIdOf({ tenantId, executionId, invocation }: WorkKey): string {
  return invocation ?? digest([tenantId, executionId]);
}

function jobDataOf({ tenantId, workflow, executionId, invocation }: WorkKey): WorkKey {
  return { tenantId, workflow, executionId, invocation };
}
