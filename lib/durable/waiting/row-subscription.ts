import { WorkflowError } from '../../errors/workflow-error';
import { nameOf, unknownExecution } from '../refusals';
import type { RunnerContext } from '../runner-context';
import type { ExecutionStatus } from '../status-store';
import type { ExecutionKey, ExecutionRow } from '../store';
import { Subscription } from './subscription';

/** Commits pile up only while a read is slow. Those that are dropped then count as another process's. */
const MOST_ROWS = 100;

interface Terms {
  readonly timeout?: number;
  readonly signal?: AbortSignal;
  /** Completes the message of a timeout: "did not ...". */
  readonly aim: string;
  /** Whether changes before the end are of no interest, and so not worth a read. */
  readonly onlyWhenDone?: boolean;
}

/** An execution's row as it is now, and then as it changes: after each commit of this process, and each poll that finds others. */
export class RowSubscription extends Subscription {
  readonly followsInvocations = false;
  private readonly rows: ExecutionRow[] = [];
  /** That of the last row that was given out. */
  private revision = 0;
  /** What a poll has found since the last read. `null`: the execution has been removed. */
  private found: ExecutionStatus | null | undefined = undefined;

  constructor(
    runner: RunnerContext,
    key: ExecutionKey,
    private readonly terms: Terms,
  ) {
    super(runner, key, terms.signal);
    const { timeout, aim } = terms;
    const expire = (): void => {
      const message = `The execution ${nameOf(key)} did not ${aim} within ${timeout} ms.`;
      this.scope.abort(new WorkflowError('timeout', message, this.outage && { cause: this.outage }));
    };
    if (timeout !== undefined) this.cleanUps.push(runner.core.settings.clock.schedule(expire, timeout));
  }

  onStatus(status: ExecutionStatus | undefined): void {
    if (status !== undefined && !this.isWanted(status)) return;
    this.found = status ?? null;
    this.wake();
  }

  /** `before` counts too, since the first read may come too late to see it. */
  onCommit(before: ExecutionRow, after: ExecutionRow): void {
    for (const row of [before, after]) if (this.isWanted(row) && this.rows.length < MOST_ROWS) this.rows.push(row);
    if (this.rows.length > 0) this.wake();
  }

  async next(): Promise<ExecutionRow> {
    for (;;) {
      const row = this.rows.shift();
      if (row === undefined) {
        // What has been committed here meanwhile may yet answer a wait that is ending.
        await this.awaitChange().catch((thrown: unknown) =>
          this.rows.length > 0 ? undefined : Promise.reject(thrown),
        );
      } else if (row.id === (this.id ?? row.id) && row.revision > this.revision) {
        this.follow(row.id);
        this.revision = row.revision;
        return row;
      }
    }
  }

  private isWanted({ revision, done }: ExecutionStatus): boolean {
    return revision > this.revision && (done || !this.terms.onlyWhenDone);
  }

  private async awaitChange(): Promise<void> {
    const { changes, store } = this.runner;
    const { id, key, found } = this;
    if (found === null) throw this.removed();
    if (id !== undefined && (found === undefined || !this.isWanted(found))) return this.sleep();

    this.found = undefined;
    const load = async (): Promise<ExecutionRow | undefined> => (await store.load(key))?.row;
    // The first read is not shared: one that began earlier may miss what the caller has just done.
    const row = await this.read(found ? () => changes.share(`row ${id} ${found.revision}`, load) : load);
    if (row === undefined || row.id !== (id ?? row.id)) throw id === undefined ? unknownExecution(key) : this.removed();
    this.rows.push(row);
    this.rows.sort((a, b) => a.id - b.id || a.revision - b.revision);
  }
}
