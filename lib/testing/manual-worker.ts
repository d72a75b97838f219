import { nextTurn, realTime, sleep } from '../async/real-time';
import { runnerClosed } from '../durable/calls';
import type { WorkKey, WorkOrder } from '../durable/store';
import { TenantTurns } from '../durable/tenant-turns';
import type { TestStore } from './test-store';

/** The work on one execution's events, or on one invocation. */
interface Job {
  readonly order: WorkOrder;
  readonly id: number;
  readonly key: WorkKey;
  revision?: string;
  /** In real time. */
  movedAt: number;
}

/** A job that has been woken, as by a timeout, shows that in the store within so many turns of the event loop. */
const TURNS_TO_MOVE = 10;
const POLL_INTERVAL = 5;
const STARTED_AT_ONCE = 100;

/**
 * Runs a store's due work while a test waits for it. Nothing tells a handler that waits for real I/O from one that will
 * never return, so a job that has stood still for `patience` counts as held, and is left running.
 */
export class ManualWorker {
  /** How often a job has started, stored something or ended, or the test has driven the worker. */
  moves = 0;
  private readonly jobs = new Set<Job>();
  private readonly failures: unknown[] = [];
  /** Each `interrupt` begins a new one. */
  private generation = 0;
  private isStopped = false;
  private lastInOrder: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly store: TestStore,
    private readonly patience: number,
  ) {}

  /**
   * Gives a function that runs due work until only held jobs are left, and says false if it was interrupted. The test
   * may have let a held job go on, so each gets `patience` anew, but only once however often the function is called.
   */
  begin(): () => Promise<boolean> {
    if (this.isStopped) throw runnerClosed();
    const [{ generation }, begunAt] = [this, realTime.now()];
    const isCurrent = (): boolean => generation === this.generation && !this.isStopped;
    const isHeld = ({ movedAt }: Job): boolean => realTime.now() - Math.max(movedAt, begunAt) >= this.patience;
    return async () => {
      this.moves++;
      for (let stillTurns = 0; ; stillTurns++) {
        const [{ moves }, wasIdle] = [this, this.jobs.size === 0];
        await this.step(generation);
        if (!isCurrent()) return false;
        if (moves !== this.moves) stillTurns = 0;
        else if (wasIdle || (stillTurns >= TURNS_TO_MOVE && [...this.jobs].every(isHeld))) return true;
        await (stillTurns < TURNS_TO_MOVE ? nextTurn() : sleep(POLL_INTERVAL));
      }
    };
  }

  /** Starts what is due, and waits for none of it. Throws what a job has thrown, which is a failure of the store. */
  async step(generation = this.generation): Promise<void> {
    await this.inOrder(() => (generation === this.generation && !this.isStopped ? this.look() : undefined));
    if (this.failures.length > 0) throw this.failures.shift();
  }

  /** Ends the waits that have begun, and calls `abort` until no job is left. No job starts before `then` is over. */
  async interrupt(abort: () => Promise<void>, then: () => Promise<void>): Promise<void> {
    this.generation++;
    this.moves++;
    const aborted = abort();
    await this.inOrder(async () => {
      await aborted;
      // A job that had just committed an event goes on to the next in its queue.
      while (this.jobs.size > 0) await abort().then(nextTurn);
      await then();
    });
  }

  /** Starts no job ever again. */
  stop(): Promise<void> {
    this.isStopped = true;
    return this.inOrder(() => undefined);
  }

  private inOrder(work: () => Promise<void> | undefined): Promise<void> {
    const result = this.lastInOrder.then(work);
    this.lastInOrder = result.catch(() => undefined);
    return result;
  }

  private async look(): Promise<void> {
    const { store, jobs, generation } = this;
    for (const job of jobs) {
      const revision = await store.revisionOf(job.key);
      if (revision === job.revision) continue;
      [job.revision, job.movedAt] = [revision, realTime.now()];
      this.moves++;
    }
    for (const order of store.orders) {
      const running = new Set([...jobs].filter((job) => job.order === order).map(({ id }) => id));
      const turns = new TenantTurns(store.dueWork(order.kind), order.workflows);
      const due = await turns.take(STARTED_AT_ONCE, order.clock.now(), running);
      if (generation === this.generation) for (const { id, key } of due) void this.run(order, id, key);
    }
  }

  private async run(order: WorkOrder, id: number, key: WorkKey): Promise<void> {
    const job = { order, id, key, movedAt: realTime.now() };
    this.moves++;
    this.jobs.add(job);
    await order.drain(key).catch((thrown: unknown) => this.failures.push(thrown));
    this.jobs.delete(job);
    this.moves++;
  }
}
