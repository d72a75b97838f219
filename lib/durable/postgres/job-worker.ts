import type * as BullMq from 'bullmq';
import type Pg from 'pg';
import { repeat } from '../../async/repeat';
import type { DueCursor, DueWork, WorkflowVersion, WorkKey, WorkKind, WorkOrder } from '../store';
import { bullmq } from './bullmq';
import type { Database } from './database';
import { newWorkerPool } from './job-pool';
import { WAKES_PER_TURN, type Job, type JobQueues, type Sweep, type Turn } from './job-queues';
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
/** The invocations in this process's slots may run for hours, so one that finds none goes back for another worker. */
const WAIT_FOR_SLOT: Record<WorkKind, number | undefined> = { events: undefined, invocations: 1000 };

/** This process's share of the work: one BullMQ worker a workflow, and one limit on all of them together. */
export class JobWorker {
  private readonly pool: Pg.Pool;
  private readonly workers: Worker[];
  private readonly slots: Slots;
  private readonly due: DueWork;
  private readonly repeating: (() => Promise<void>)[] = [];
  private readonly withoutJob = new Set<Promise<unknown>>();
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
    if (this.isStopping || !this.slots.hasFree || !this.order.workflows.some(({ id }) => id === key.workflow))
      return false;
    const run = this.drainInSlot(key).catch(this.report);
    this.withoutJob.add(run);
    void run.then(() => this.withoutJob.delete(run));
    return true;
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    await Promise.allSettled([
      ...this.withoutJob,
      ...this.repeating.map((stop) => stop()),
      ...this.workers.map((worker) => worker.close()),
    ]);
    await this.pool.end();
  }

  /** BullMQ's own check hides a refused connection, and after any failure sleeps on a timer that outlives `close`. */
  private async checkStalled(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.getBackend().moveStalledJobsToWait())).catch(this.report);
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
      for (const { key } of page) if (kind === 'events' || !this.runIfFree(key)) await this.queues.addWake(key);
    }
  }

  private async process(workflow: WorkflowVersion, { name, data }: Job): Promise<void> {
    if (name === 'sweep') return this.sweep(workflow, data);
    if (name === 'turn') return this.takeTurn(workflow, data);
    if (name === 'alarm') return this.queues.wake(data, this.order.clock.now());
    if (await this.drainInSlot(data, WAIT_FOR_SLOT[this.order.kind])) return;
    // A worker fetches its next job as it ends one, so without a pause it would be the first to get this one again.
    if (!this.slots.hasFree) await Promise.all(this.workers.map((worker) => worker.pause(true)));
    await this.queues.addWake(data);
  }

  /** Gives false if no slot came free in time. */
  private async drainInSlot(key: WorkKey, timeout?: number): Promise<boolean> {
    try {
      return await this.slots.run(key.tenantId, () => this.drain(key), timeout);
    } finally {
      if (this.slots.hasFree && !this.isStopping) for (const worker of this.workers) void worker.resume();
    }
  }

  private async drain(key: WorkKey): Promise<void> {
    const dueAt = await this.order.drain(key);
    if (dueAt === null) return;
    const now = this.order.clock.now();
    await (dueAt > now ? this.queues.setAlarm(key, dueAt, dueAt - now) : this.queues.wake(key, now));
  }

  private async takeTurn(workflow: WorkflowVersion, { pass, ...tenant }: Turn): Promise<void> {
    // A pass keeps its `until`, so that it ends however fast new work comes.
    const until = pass?.until ?? this.order.clock.now();
    let after = pass?.after;
    for (let limit = WAKES_PER_TURN; limit > 0;) {
      const page = await this.due.page(workflow, { tenantId: tenant.tenantId, until, after, limit });
      const isLast = page.length < limit;
      for (const { key, dueAt, id } of page) {
        if (await this.queues.addWake(key)) limit--;
        after = { dueAt, id };
      }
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
