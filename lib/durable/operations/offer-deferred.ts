import type { AbortScope } from '../../async/abort-scope';
import { nextDeferred, Snapshot, type Macrostep, type Runtime } from '../../core';
import type { SendResult } from '../durable-execution';
import type { RunnerContext, Target } from '../runner-context';
import { offerNext } from './handle-next';

/**
 * The deferred events that one `send` offers, under its lock and each with a commit of its own. So they need no worker, and come before
 * any later event. Whatever is left, after a failure or a crash, is due for a worker.
 */
export class DeferredOffers {
  private readonly macrosteps: Macrostep[] = [];
  /** A send tries each event once. Further tries are a worker's. */
  private readonly tried = new Set<string>();

  constructor(
    private readonly runner: RunnerContext,
    private readonly target: Target,
  ) {}

  /** Offers those that were due before the sender's event, and says whether any was. */
  async offerEarlier(snapshot: Snapshot): Promise<boolean> {
    return (await this.offer(snapshot)) !== snapshot;
  }

  /** Offers those that the sender's event has made due. The status stays that event's, and the runtime is the latest. */
  async offerAfter({
    result,
    macrosteps,
  }: {
    result: SendResult;
    macrosteps: readonly Macrostep[];
  }): Promise<SendResult> {
    this.macrosteps.push(...macrosteps);
    const runtime = result.status === 'error' ? result.runtime : await this.offer(result.runtime);
    return runtime === result.runtime ? result : { ...result, runtime };
  }

  /** Announces all that was committed, the sender's event included, in order. Call it with the lock released. */
  async announce(call: AbortScope): Promise<void> {
    for (const macrostep of this.macrosteps) await this.runner.calls.announce(macrostep, this.target.key, call);
  }

  private async offer(runtime: Runtime): Promise<Runtime> {
    const { runner, target } = this;
    let latest = runtime;
    for (;;) {
      const due = nextDeferred(Snapshot.of(latest));
      if (due === undefined || this.tried.has(due.key)) return latest;
      this.tried.add(due.key);
      // The sender's own event does not depend on these, so a closing runner or a failing store is not its error.
      const offered = await runner.calls.admitWorker((call) => offerNext(runner, target, call)).catch(() => undefined);
      if (offered?.macrostep === undefined || offered.result === undefined) return latest;
      this.macrosteps.push(offered.macrostep);
      latest = offered.result.runtime;
    }
  }
}
