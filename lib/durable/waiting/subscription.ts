import { AbortScope } from '../../async/abort-scope';
import { systemClock } from '../../async/clock';
import { WorkflowError } from '../../errors/workflow-error';
import type { StoredEntry } from '../records/log-entry';
import { nameOf } from '../refusals';
import type { RunnerContext } from '../runner-context';
import type { ExecutionStatus } from '../status-store';
import type { ExecutionKey, ExecutionRow } from '../store';
import type { Subscriber } from './change-feed';

const PAUSE_AFTER_FAILURE = 250;
const LOG_PAGE = 100;

/** What `result`, `waitFor` and `watch` have in common: how they sleep, how they read, and what ends them. */
export abstract class Subscription implements Subscriber {
  id: number | undefined = undefined;
  abstract readonly followsInvocations: boolean;
  /** Why the last read failed, until one succeeds. */
  protected outage: WorkflowError | undefined = undefined;
  protected readonly scope: AbortScope;
  protected readonly cleanUps: (() => void)[] = [];
  private awaken: (() => void) | undefined = undefined;

  constructor(
    protected readonly runner: RunnerContext,
    readonly key: ExecutionKey,
    signal: AbortSignal | undefined,
  ) {
    this.scope = new AbortScope(signal && { signal });
    // Before the first read, so that no change falls between the two.
    runner.changes.subscribe(this);
    this.cleanUps.push(runner.calls.closing.onAbort((reason) => this.scope.abort(reason)));
    // Not left to the caller, since a `watch` may never be asked for its next item.
    this.scope.onAbort(() => this.end());
  }

  abstract onStatus(status: ExecutionStatus | undefined): void;
  abstract onCommit(before: ExecutionRow, after: ExecutionRow): void;

  end(): void {
    this.runner.changes.unsubscribe(this);
    this.scope.release();
    for (const cleanUp of this.cleanUps.splice(0)) cleanUp();
  }

  /** The next log entries after the number `after`, given that the log is known to reach `revision`. */
  async logPage(after: number, revision: number): Promise<(StoredEntry & { number: number })[]> {
    const { changes, store } = this.runner;
    const limit = Math.min(LOG_PAGE, revision - after);
    const page = await this.read(() =>
      changes.share(`log ${this.id} ${after} ${limit}`, () => store.statuses.log(this.id as number, after, limit)),
    );
    if (page.length === 0) throw this.removed();
    return page.map(({ number, entry }) => ({ number, ...(JSON.parse(entry) as StoredEntry) }));
  }

  protected follow(id: number): void {
    this.id = id;
    this.runner.changes.readDue();
  }

  protected sleep(): Promise<void> {
    return this.scope.race(new Promise<void>((resolve) => (this.awaken = resolve)));
  }

  protected wake(): void {
    this.awaken?.();
  }

  /** Sits out an outage of the store. The read is not admitted as a call, so that `close` does not wait for it. */
  protected async read<T>(query: () => Promise<T>): Promise<T> {
    for (const { scope } = this; ; await scope.sleep(systemClock, PAUSE_AFTER_FAILURE)) {
      scope.signal.throwIfAborted();
      try {
        const answer = await scope.race(query());
        this.outage = undefined;
        return answer;
      } catch (thrown) {
        if (scope.isAborted || !(thrown instanceof WorkflowError) || thrown.code !== 'store_failed') throw thrown;
        this.outage = thrown;
      }
    }
  }

  protected removed(): WorkflowError {
    return new WorkflowError('unknown_execution', `The execution ${nameOf(this.key)} has been removed.`);
  }
}
