import type { MaybePromise } from '../../async/maybe-promise';
import type { Alongside, Change, Dispatch, ExecutionKey } from '../store';
import type { SqlRow } from './rows';
import { commitWrite, enqueueWrite, logWrite, type Write } from './writes';

/** An open transaction of either store. */
export interface Transaction {
  /** Gives the row that the check changed, if any. */
  run(write: Write): MaybePromise<SqlRow | undefined>;
  runUsers(write: NonNullable<Alongside['write']>): Promise<void>;
}

export function isAlone({ write, dispatches = [] }: Alongside): boolean {
  return write === undefined && dispatches.length === 0;
}

/** Runs a write and, unless its check fails, all that goes with it. */
export async function commitAll(
  tx: Transaction,
  own: Write,
  { write, dispatches = [] }: Alongside,
): Promise<SqlRow | undefined> {
  const changed = await tx.run(own);
  if (changed === undefined) return undefined;
  if (write !== undefined) await tx.runUsers(write);
  for (const dispatch of dispatches) {
    const row = await carryOut(tx, dispatch, Number(changed.id));
    dispatch.committed = row && { queued: Number(row.queued), handled: Number(row.handled) };
    if (row === undefined && dispatch.otherwise) await tx.run(logWrite(dispatch.otherwise));
  }
  return changed;
}

function carryOut(tx: Transaction, dispatch: Dispatch, id: number): MaybePromise<SqlRow | undefined> {
  if (dispatch.type === 'enqueue')
    return tx.run(enqueueWrite(dispatch.key, dispatch.message, dispatch.at, dispatch.claim));
  const { change } = dispatch;
  const withId: Change = change.base === undefined ? change : { ...change, base: { ...change.base, id } };
  return commitAll(tx, commitWrite(withId), change);
}

/** The executions whose rows the dispatches may change. */
export function keysTouchedBy(dispatches: readonly Dispatch[] = []): ExecutionKey[] {
  return dispatches.flatMap((dispatch) => [
    ...(dispatch.otherwise ? [dispatch.otherwise.key] : []),
    ...(dispatch.type === 'enqueue'
      ? [dispatch.key]
      : [dispatch.change.key, ...keysTouchedBy(dispatch.change.dispatches)]),
  ]);
}
