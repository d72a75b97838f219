import { refuseToBeAwaited } from '../core/macrostep/self-send';
import { WorkflowError } from '../errors/workflow-error';
import type { Caller, Committer } from './committer';
import { laneOf, Lanes } from './lanes';
import type { Finished } from './operations/target';
import type { ExecutionKey } from './store';

/** Lets a runner's operations in: in order for each execution, never into a deadlock, and not once it is closing. */
export class Dispatcher {
  isClosing = false;
  private readonly lanes = new Lanes();
  private running = 0;
  private onIdle: (() => void) | undefined = undefined;

  constructor(readonly committer: Committer) {}

  /** For an operation that runs no handler. */
  run<T>(work: () => Promise<T>, writes = false): Promise<T> {
    return this.admit(this.committer.caller, work, writes);
  }

  /** For an operation that runs an event. Its effects are announced once the next may begin. */
  runEvent<T>(key: ExecutionKey, event: string, work: () => Promise<Finished<T>>): Promise<T> {
    const { caller } = this.committer;
    let isWithdrawn = false;
    const sent = this.admit(caller, () => this.inLane(key, async () => (isWithdrawn ? undefined : work())), true);
    const isSelfSend = caller?.phase === 'handlers' && laneOf(caller.key) === laneOf(key);
    return isSelfSend ? refuseToBeAwaited(sent, caller.turn, event, () => (isWithdrawn = true)) : sent;
  }

  /** A worker that a handler's `enqueue` woke looks like that handler's own call, though no handler waits for it. */
  runWorkerEvent<T>(key: ExecutionKey, work: () => Promise<Finished<T>>): Promise<T> {
    return this.admit(undefined, () => this.inLane(key, work), true);
  }

  async whenIdle(): Promise<void> {
    if (this.running > 0) await new Promise<void>((resolve) => (this.onIdle = resolve));
  }

  private async admit<T>(caller: Caller | undefined, work: () => Promise<T>, writes: boolean): Promise<T> {
    // What a running event needs is let through, since closing waits for that event.
    if (this.isClosing && caller === undefined) throw new WorkflowError('runner_closed', 'The runner has been closed.');
    if (writes && caller?.phase === 'writes') {
      const message =
        'A write in step.inTransaction called the runner, which would wait for that very transaction. Use step.afterCommit.';
      throw new WorkflowError('self_send', message);
    }
    this.running++;
    try {
      return await work();
    } finally {
      if (--this.running === 0) this.onIdle?.();
    }
  }

  private async inLane<T>(key: ExecutionKey, work: () => Promise<Finished<T> | undefined>): Promise<T> {
    const finished = await this.lanes.run(key, work);
    await this.committer.announce(finished?.turn, key);
    return finished?.value as T;
  }
}
