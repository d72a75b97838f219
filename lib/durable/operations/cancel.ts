import { keptMessage } from '../../errors/error-text';
import { messageOf } from '../../values/thrown';
import { CONFLICT, retryOnConflict } from '../conflict';
import type { InvocationCommand } from '../invocation-rows';
import { reportHalt, tellLocalWorkers } from '../invocation/commands';
import type { StoredEntry } from '../records/log-entry';
import { amendSnapshot, leavesOf } from '../records/stored-snapshot';
import { NO_TROUBLE } from '../records/trouble';
import { unknownExecution } from '../refusals';
import type { RunnerContext } from '../runner-context';
import type { ExecutionKey, ExecutionRow, Store } from '../store';

interface CancelOptions {
  /** An execution whose row fails this test is left alone. */
  readonly only?: (row: ExecutionRow) => boolean;
  /** Who cancels it in the console. */
  readonly by?: string;
}

/** Ends an execution with no hook. Gives nothing if it had ended already. Needs no definition. */
export function cancel(
  store: Store,
  key: ExecutionKey,
  reason: unknown,
  at: number,
  { only, by }: CancelOptions = {},
): Promise<{ id: number; commands: readonly InvocationCommand[] } | undefined> {
  const message = keptMessage({ message: reason === undefined ? '' : messageOf(reason) });
  return retryOnConflict(key, async () => {
    const row = (await store.load(key))?.row;
    if (row === undefined) throw unknownExecution(key);
    if (row.done || only?.(row) === false) return undefined;

    const invocations = await store.invocations.of([row.id]);

    const ended = amendSnapshot(row, () => ({
      timers: [],
      invocations: [],
      deferred: undefined,
      halt: { reason: 'cancelled', message },
    }));
    const commands = [
      ...invocations.filter(({ cancelled }) => !cancelled).map(({ id }) => ({ type: 'cancel', id }) as const),
      ...reportHalt({ ...row, ...ended }),
    ];
    const states = leavesOf(row);
    const payload = reason === undefined ? undefined : message;
    const entry: StoredEntry = {
      at,
      source: 'operator',
      event: 'cancel',
      payload,
      by,
      from: states,
      to: states,
      status: 'ok',
    };
    const state = {
      ...row,
      ...NO_TROUBLE,
      ...ended,
      handled: row.queued,
      awaitedVersion: null,
      updatedAt: Math.floor(at),
    };
    const change = { key, base: row, state, entry: JSON.stringify(entry), commands, settlesAll: true, endsTry: true };
    return (await store.commit(change)) ? { id: row.id, commands } : CONFLICT;
  });
}

/** Like `cancel`, and tells this process's workers and waiters at once. */
export async function cancelAndTell(
  runner: RunnerContext,
  key: ExecutionKey,
  reason: unknown,
  options?: CancelOptions,
): Promise<boolean> {
  const cancelled = await cancel(runner.store, key, reason, runner.core.settings.clock.now(), options);
  if (cancelled === undefined) return false;
  tellLocalWorkers(runner, cancelled.commands);
  runner.changes.changed(key);
  return true;
}
