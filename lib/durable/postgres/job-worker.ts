import type * as BullMq from 'bullmq';
import { setTimeout as sleep } from 'node:timers/promises';
import type Pg from 'pg';
import { repeat } from '../../async/repeat';
import type { ExecutionKey, WorkflowVersion, WorkOrder } from '../store';
import type { Database } from './database';
import type { Job, JobQueues } from './job-queues';
import { awaiting, duePage, type DueCursor } from './operations';

type BackendFactory = typeof BullMq.createPostgresBackend;

/**
 * A dead worker's jobs are taken over once its lock has run out and a check has noticed: in 5 to 9 s. A job may stall any
 * number of times, since it is only a pointer to our tables.
 */
const LOCK_OPTIONS = { lockDuration: 5000, stalledInterval: 2000, maxStalledCount: 1_000_000, runRetryDelay: 1000 };
const SWEEP_PAGE_SIZE = 500;
/** How often a worker checks that the sweep is still scheduled, since nothing else replaces lost jobs. */
const SWEEPS_PER_CHECK = 10;
const MAX_CHECK_INTERVAL = 60_000;
const PAUSE_AFTER_FAILURE = 500;

/** This process's share of the work: one BullMQ worker a workflow, and one limit on all of them together. */
export class JobWorker {
  private readonly pool: Pg.Pool;
  private readonly workers: Pick<BullMq.Worker, 'close' | 'run' | 'waitUntilReady'>[];
  private freeSlots: number;
  private readonly waitingForSlot: (() => void)[] = [];
  private readonly repeating: (() => Promise<void>)[] = [];
  private readonly report = (thrown: unknown): void => this.order.report(this.database.failure(thrown));

  constructor(
    private readonly database: Database,
    private readonly queues: JobQueues,
    private readonly order: WorkOrder,
  ) {
    const { Worker, createPostgresBackend } = queues.bullmq;
    this.freeSlots = order.concurrency;
    this.pool = queues.newPool(order.workflows.length);
    const backend = withOutageHandling(createPostgresBackend, this.report);
    const options = { ...LOCK_OPTIONS, connection: this.pool, concurrency: order.concurrency, autorun: false };
    this.workers = order.workflows.map((workflow) =>
      new Worker(queues.nameOf(workflow.id), (job) => this.process(workflow, job as Job), options, backend)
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
    for (const worker of this.workers) worker.run().catch(this.report);
    const checkInterval = Math.min(SWEEPS_PER_CHECK * sweepInterval, MAX_CHECK_INTERVAL);
    this.repeating.push(
      repeat(checkInterval, () => this.scheduleSweeps(sweepInterval).catch(this.report)),
      repeat(sweepInterval, () => this.wakeAwaiting().catch(this.report)),
    );
  }

  async stop(): Promise<void> {
    await Promise.allSettled([
      ...this.repeating.map((stop) => stop()),
      ...this.workers.map((worker) => worker.close()),
    ]);
    await this.pool.end();
  }

  private async scheduleSweeps(sweepInterval: number): Promise<void> {
    for (const workflow of this.order.workflows) await this.queues.scheduleSweep(workflow.id, sweepInterval);
  }

  /** In a rolling deploy the sweep may keep falling to older workers, which pass over these executions. */
  private async wakeAwaiting(): Promise<void> {
    const { workflows, clock } = this.order;
    for (const workflow of workflows.filter(({ version }) => version > 1)) {
      for (const { key } of await awaiting(this.database.query, workflow, clock.now(), SWEEP_PAGE_SIZE))
        await this.queues.wake(key);
    }
  }

  private process(workflow: WorkflowVersion, { name, data }: Job): Promise<void> {
    if (name === 'sweep') return this.sweep(workflow, data.after);
    return name === 'alarm' ? this.queues.wake(data) : this.drain(data);
  }

  private async drain(key: ExecutionKey): Promise<void> {
    if (this.freeSlots > 0) this.freeSlots--;
    else await new Promise<void>((resolve) => this.waitingForSlot.push(resolve));
    try {
      const dueAt = await this.order.drain(key);
      if (dueAt !== null) await this.queues.wake(key, dueAt, dueAt - this.order.clock.now());
    } finally {
      const next = this.waitingForSlot.shift();
      if (next === undefined) this.freeSlots++;
      else next();
    }
  }

  private async sweep(workflow: WorkflowVersion, after?: DueCursor): Promise<void> {
    const { database, queues } = this;
    const { clock } = this.order;
    const page = await duePage(database.query, workflow, clock.now() + queues.horizon, SWEEP_PAGE_SIZE, after);
    for (const { key, dueAt } of page) await queues.wake(key, dueAt, dueAt - clock.now());
    const last = page[SWEEP_PAGE_SIZE - 1];
    if (last !== undefined) await queues.continueSweep(workflow.id, { dueAt: last.dueAt, id: last.id });
  }
}

/** Lets a worker outlast a database outage. BullMQ treats only ECONNREFUSED as an outage, and does not report it. */
function withOutageHandling(create: BackendFactory, report: (thrown: unknown) => void): BackendFactory {
  return (...options) => {
    const backend = create(...options);
    const moveToActive = backend.moveToActive.bind(backend);
    const moveStalledJobsToWait = backend.moveStalledJobsToWait.bind(backend);

    // After any other failure (a server that is starting, has no free connection or no disk) it would ask again at once.
    backend.moveToActive = (...request) =>
      moveToActive(...request).catch(async (thrown: unknown) => {
        await sleep(PAUSE_AFTER_FAILURE);
        throw thrown;
      });
    // After a failed check it would sleep for 5 s, on a timer that outlives `close`.
    backend.moveStalledJobsToWait = () =>
      moveStalledJobsToWait().catch((thrown: unknown) => {
        report(thrown);
        return [];
      });
    return backend;
  };
}
