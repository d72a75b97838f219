import type { AbortScope } from '../async/abort-scope';
import type { Macrostep, Result, Snapshot } from '../core';
import type { Calls } from './calls';
import type { ExecutionKey, ExecutionRow } from './store';

/**
 * The running of one event's handlers, over all its tries at committing. After a conflict the handlers run again only if
 * the other commit changed the execution. One that logged a refusal or a failure did not.
 */
export class EventRun {
  private last: { readonly macrostep: Macrostep; readonly row: ExecutionRow; result: Result } | undefined = undefined;

  constructor(
    private readonly calls: Calls,
    private readonly key: ExecutionKey,
    readonly call: AbortScope,
  ) {}

  /** Whether the last run would come out the same on `row`. */
  holdsFor(row: ExecutionRow): boolean {
    const before = this.last?.row;
    return before?.id === row.id && before.revision - before.unchanged === row.revision - row.unchanged;
  }

  /** Makes the next `on` run the handlers, whatever the row. */
  forget(): void {
    this.last = undefined;
  }

  /** The event's macrostep and result on this row, whose snapshot is `snapshot`. */
  async on(
    row: ExecutionRow,
    snapshot: Snapshot,
    begin: () => Macrostep,
  ): Promise<{ macrostep: Macrostep; result: Result }> {
    if (this.last !== undefined && this.holdsFor(row)) {
      this.last.result = this.last.macrostep.rebase(snapshot);
      return this.last;
    }
    const macrostep = begin();
    this.last = { macrostep, row, result: await this.calls.runHandlers(macrostep, this.key, this.call) };
    return this.last;
  }
}
