import type * as BullMq from 'bullmq';
import type Pg from 'pg';
import { repeat } from '../../async/repeat';
import type { DueCursor, DueWork, WorkflowVersion, WorkKey, WorkKind, WorkOrder } from '../store';
import { bullmq } from './bullmq';
import type { Database } from './database';
import { newWorkerPool } from './job-pool';
import { WAKES_PER_TURN, type Job, type JobQueues, type Sweep, type Turn } from './job-queues';
import { Leases, RENEWAL_INTERVAL } from './leases';
import { awaitingWork, dueWork } from './operations';
import { Slots } from './slots';

type Worker = Pick<BullMq.Worker, 'close' | 'pause' | 'resume' | 'run' | 'waitUntilReady'> & {
  getBackend(): BullMq.IQueueBackend;
};

/**
 * A dead worker's jobs are taken over once its lock has run out and a check has noticed: in 5 to 9 s. A job may stall any
 * number of times, since it is only a pointer to our tables.
 */
const LOCK_OPTIONS = { lockDuration: 5000, stalledInterval: 1900, maxStalledCount: 1_000_000, runRetryDelay: 1000 };
/** A little over `stalledInterval`, since BullMQ ignores a check that comes sooner than that after the last. */
const STALLED_CHECK_INTERVAL = 2000;
const SWEEP_PAGE_SIZE = 500;
/** How often a worker checks that the sweep is still scheduled, since nothing else replaces lost jobs. */
const SWEEPS_PER_CHECK = 10;
const MAX_CHECK_INTERVAL = 60_000;
/** Work that has no job may fill the slots for hours, so a job that finds none goes back for another worker. */
const JOB_WAITS_FOR_SLOT: Record<WorkKind, number> = { events: 100, invocations: 1000 };
/** What finds no slot within this time gets a job. So jobs spread slow work, and quick work is spared their cost. */
const TURN_WAITS_FOR_SLOT = 50;

/** This process's share of the work: one BullMQ worker a workflow, and one limit on all of them together. */
export class JobWorker {
  private readonly pool: Pg.Pool;
  private readonly workers: Worker[];
  private readonly slots: Slots;
  private readonly due: DueWork;
  private readonly leases: Leases;
  private readonly repeating: (() => Promise<void>)[] = [];
  private readonly withoutJob = new Set<Promise<unknown>>();
  private stopRenewing: (() => Promise<void>) | undefined = undefined;
  private isStopping = false;
  private readonly report = (thrown: unknown): void => this.order.report(this.database.failure(thrown));

  constructor(
    private readonly database: Database,
    private readonly queues: JobQueues,
    private readonly order: WorkOrder,
  ) {
    const { Worker, createPostgresBackend } = bullmq();
    this.slots = new Slots(order.concurrency);
    this.due = dueWork(order.kind, database.query);
    this.pool = newWorkerPool(database, order);
    // Beside BullMQ's locks, where the application's queries cannot hold them up, and commits do not wait for the disk.
    this.leases = new Leases(database.queryOn(this.pool));
    const options = {
      ...LOCK_OPTIONS,
      connection: this.pool,
      concurrency: order.concurrency,
      autorun: false,
      skipStalledCheck: true,
    };
    this.workers = order.workflows.map((workflow) =>
      new Worker(
        queues.nameOf(workflow.id),
        (job) => this.process(workflow, job as Job),
        options,
        createPostgresBackend,
      )
        .on('error', this.report)
        .on('failed', (_, thrown) => this.report(thrown)),
    );
  }

  async start(sweepInterval: number): Promise<void> {
    // All must have settled before any is closed, or a late one would take a connection and keep it.
    const readiness = await Promise.allSettled(this.workers.map((worker) => worker.waitUntilReady()));
    for (const each of readiness) if (each.status === 'rejected') throw this.database.failure(each.reason);

    await this.scheduleSweeps(sweepInterval);
    for (const workflow of this.order.workflows) await this.sweep(workflow);
    await this.checkStalled();
    for (const worker of this.workers) worker.run().catch(this.report);
    this.stopRenewing = repeat(RENEWAL_INTERVAL, () => this.leases.renew().catch(this.report));
    const checkInterval = Math.min(SWEEPS_PER_CHECK * sweepInterval, MAX_CHECK_INTERVAL);
    this.repeating.push(
      repeat(STALLED_CHECK_INTERVAL, () => this.checkStalled()),
      repeat(checkInterval, () => this.scheduleSweeps(sweepInterval).catch(this.report)),
      repeat(sweepInterval, () => this.wakeAwaiting().catch(this.report)),
    );
  }

  /**
   * Runs an invocation here and now if a slot is free, which saves a job's round trips. Its lease keeps other workers
   * out, and if this process ends the sweep finds it.
   */
  runIfFree(key: WorkKey): boolean {
    const mayRun = !this.isStopping && this.order.workflows.some(({ id }) => id === key.workflow);
    if (!mayRun || !this.slots.takeIfFree()) return false;
    this.runWithoutJob(key);
    return true;
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    await Promise.allSettled([
      ...this.repeating.map((stop) => stop()),
      ...this.workers.map((worker) => worker.close()),
    ]);
    await Promise.all(this.withoutJob);
    await this.stopRenewing?.();
    await this.pool.end();
  }

  /** BullMQ's own check hides a refused connection, and after any failure sleeps on a timer that outlives `close`. */
  private async checkStalled(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.getBackend().moveStalledJobsToWait())).catch(this.report);
    if (this.order.kind === 'events') await this.wakeAbandoned().catch(this.report);
  }

  /** What a dead worker ran without a job leaves no stalled one, and a tenant's turns may be far past it. */
  private async wakeAbandoned(): Promise<void> {
    for (const { id } of this.order.workflows) await this.queues.addWakes(id, await this.leases.reclaim(id));
  }

  private async scheduleSweeps(sweepInterval: number): Promise<void> {
    for (const workflow of this.order.workflows) await this.queues.scheduleSweep(workflow.id, sweepInterval);
  }

  /** In a rolling deploy the sweep may keep falling to older workers, which pass over this work. */
  private async wakeAwaiting(): Promise<void> {
    const { kind, workflows, clock } = this.order;
    const awaiting = awaitingWork(kind, this.database.query);
    for (const workflow of workflows.filter(({ version }) => version > 1)) {
      const page = await awaiting.page(workflow, { until: clock.now(), limit: SWEEP_PAGE_SIZE });
      const keys = page.map(({ key }) => key).filter((key) => kind === 'events' || !this.runIfFree(key));
      await this.queues.addWakes(workflow.id, keys);
    }
  }

  private async process(workflow: WorkflowVersion, { name, data }: Job): Promise<void> {
    if (name === 'sweep') return this.sweep(workflow, data);
    if (name === 'turn') return this.takeTurn(workflow, data);
    if (name === 'alarm') return this.queues.wake(data, this.order.clock.now());
    const { kind } = this.order;
    const timeout = kind === 'events' && this.withoutJob.size === 0 ? undefined : JOB_WAITS_FOR_SLOT[kind];
    if (await this.slots.take(data.tenantId, timeout)) return this.runInSlot(data, true);
    // A worker fetches its next job as it ends one, so without a pause it would be the first to get this one again.
    if (!this.slots.hasFree) await Promise.all(this.workers.map((worker) => worker.pause(true)));
    await this.queues.putBack(data);
  }

  private runWithoutJob(key: WorkKey): void {
    const run = this.runInSlot(key, false).catch(this.report);
    this.withoutJob.add(run);
    void run.then(() => this.withoutJob.delete(run));
  }

  /** Gives back the slot that the caller has taken. */
  private async runInSlot(key: WorkKey, hasJob: boolean): Promise<void> {
    try {
      await this.drain(key, hasJob);
    } finally {
      this.slots.giveBack();
      if (this.slots.hasFree && !this.isStopping) for (const worker of this.workers) void worker.resume();
    }
  }

  private async drain(key: WorkKey, hasJob: boolean): Promise<void> {
    const dueAt = await (this.order.kind === 'events' ? this.drainUnderLease(key, hasJob) : this.order.drain(key));
    if (dueAt === null) return;
    const now = this.order.clock.now();
    await (dueAt > now ? this.queues.setAlarm(key, dueAt, dueAt - now) : this.queues.wake(key, now));
  }

  /** An invocation takes a lease of its own. */
  private async drainUnderLease(key: WorkKey, hasJob: boolean): Promise<number | null> {
    const { leases } = this;
    const lease = await leases.take(key);
    if (lease === undefined) return null;
    const dueAt = await this.order.drain(key).catch(async (thrown: unknown) => {
      // A job is tried again after a pause. Without one, the rest of the lease is that pause.
      if (hasJob) await leases.release(lease).catch(() => undefined);
      else leases.letExpire(lease);
      throw thrown;
    });
    const latest = await leases.release(lease);
    return latest === undefined ? dueAt : latest;
  }

  /** Starts as many as soon find a slot here, and gives the others a job. Says how many had none before. */
  private async startOrWake(workflow: string, keys: readonly WorkKey[]): Promise<number> {
    const start = async (key: WorkKey): Promise<boolean> => {
      const hasSlot = await this.slots.take(key.tenantId, TURN_WAITS_FOR_SLOT);
      if (hasSlot) this.runWithoutJob(key);
      return hasSlot;
    };
    const started = this.order.kind === 'events' && !this.isStopping ? await Promise.all(keys.map(start)) : [];
    const others = keys.filter((_, index) => !started[index]);
    return keys.length - others.length + (await this.queues.addWakes(workflow, others));
  }

  private async takeTurn(workflow: WorkflowVersion, { pass, ...tenant }: Turn): Promise<void> {
    // A pass keeps its `until`, so that it ends however fast new work comes.
    const until = pass?.until ?? this.order.clock.now();
    let after = pass?.after;
    for (let limit = WAKES_PER_TURN; limit > 0;) {
      const page = await this.due.page(workflow, { tenantId: tenant.tenantId, until, after, limit });
      const isLast = page.length < limit;
      limit -= await this.startOrWake(
        workflow.id,
        page.map(({ key }) => key),
      );
      const last = page.at(-1);
      if (last !== undefined) after = { dueAt: last.dueAt, id: last.id };
      // BullMQ dropped the turns that were added while this one waited, so a pass of several turns is followed by another.
      if (isLast) return pass && this.queues.addTurn(tenant);
    }
    await this.queues.addTurn({ ...tenant, pass: after && { until, after } });
  }

  private async sweep(workflow: WorkflowVersion, { afterTenant, after }: Sweep = {}): Promise<void> {
    // One time for both, or a deadline could fall between them.
    const now = this.order.clock.now();
    if (after === undefined) await this.sweepDue(workflow, now, afterTenant);
    if (afterTenant === undefined) await this.sweepNear(workflow, now, after);
  }

  private async sweepDue(workflow: WorkflowVersion, now: number, afterTenant?: string): Promise<void> {
    const first = afterTenant === undefined ? await this.due.tenantsByTime(workflow, now) : undefined;
    const tenants = new Set(first?.tenants);
    // Behind a backlog there may be other tenants, whom a search by name finds without reading it.
    let next = first === undefined || first.next !== undefined ? (afterTenant ?? '') : undefined;
    while (next !== undefined && tenants.size < SWEEP_PAGE_SIZE) {
      const page = await this.due.tenantsByName(workflow, now, next);
      for (const tenantId of page.tenants) tenants.add(tenantId);
      next = page.next;
    }
    for (const tenantId of tenants) await this.queues.addTurn({ tenantId, workflow: workflow.id });
    if (next !== undefined) await this.queues.continueSweep(workflow.id, { afterTenant: next });
  }

  private async sweepNear(workflow: WorkflowVersion, now: number, from?: DueCursor): Promise<void> {
    const { queues, order } = this;
    const after = from !== undefined && from.dueAt > now ? from : { dueAt: Math.floor(now) + 1, id: 0 };
    const page = await this.due.page(workflow, { until: now + queues.horizon, after, limit: SWEEP_PAGE_SIZE });
    for (const { key, dueAt } of page) await queues.setAlarm(key, dueAt, dueAt - order.clock.now());
    const last = page[SWEEP_PAGE_SIZE - 1];
    if (last !== undefined) await queues.continueSweep(workflow.id, { after: { dueAt: last.dueAt, id: last.id } });
  }
}
