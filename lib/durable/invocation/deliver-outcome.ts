import { outcomeMacrostep, type Macrostep, type Result } from '../../core';
import { WorkflowError } from '../../errors/workflow-error';
import type { InvocationOutcome } from '../../execution/invocation';
import { besideQueue, commitEvent } from '../commit';
import { CONFLICT, retryOnConflict } from '../conflict';
import { EventRun } from '../event-run';
import type { InvocationCommand } from '../invocation-rows';
import { restoreSnapshot, versionOf } from '../records/stored-snapshot';
import { durableMode } from '../run-mode';
import type { RunnerContext, Target } from '../runner-context';
import type { Lease } from './lease';

interface Delivery {
  readonly lease: Lease;
  readonly outcome: InvocationOutcome;
  /** What becomes of the invocation's row, in the commit that takes the invocation out of its execution. */
  readonly command: InvocationCommand;
  readonly attempt: number;
  readonly startedAt: number | undefined;
}

/**
 * Runs `onDone` or `onError`, or ends a flow. Gives nothing if the execution no longer has the invocation. So the
 * execution's revision alone settles a race between an outcome and a cancellation. Gives the execution's version if
 * that is newer than this worker's. Throws, having stored nothing, if the lease is lost.
 */
export function deliverOutcome(
  runner: RunnerContext,
  target: Target,
  { lease, outcome, command, attempt, startedAt }: Delivery,
): Promise<Result | number | undefined> {
  const { calls, checkpoints, core, locks, store } = runner;
  const { key } = target;

  return calls.admitWorker(async (call) => {
    const mode = { ...durableMode(runner, key, call, () => ['invocation', command.id]), attempt };
    const run = new EventRun(calls, key, call);

    async function tryOnce(): Promise<
      { result: Result | number; macrostep?: Macrostep } | undefined | typeof CONFLICT
    > {
      const row = (await store.load(key))?.row;
      if (row && versionOf(row) > core.linker.compile(target.definition).ir.version) return { result: versionOf(row) };
      const snapshot = row && restoreSnapshot(checkpoints, target, row);
      const invocation = snapshot?.invocations.find(({ id }) => id === command.id);
      if (row === undefined || snapshot === undefined || invocation === undefined)
        return void (await lease.requireHeld());
      // Only while the handlers run, since the commit itself ends the lease.
      const stopFollowing = lease.call.onAbort((reason) => call.abort(reason));
      const ran = await run
        .on(row, snapshot, () => outcomeMacrostep(core, snapshot, invocation, outcome, mode))
        .finally(stopFollowing);
      const { macrostep } = ran;
      let { result } = ran;
      const duration = startedAt === undefined ? undefined : core.settings.clock.now() - startedAt;

      const commit = (result: Result): ReturnType<typeof commitEvent> =>
        commitEvent(runner, {
          key,
          base: row,
          macrostep,
          result,
          call,
          lease: lease.terms(),
          record: { source: 'invocation', event: macrostep.cause, duration },
          ...besideQueue(row, result.runtime),
          commands: result.status === 'error' ? [] : [command],
        });
      let committed = await commit(result);
      if (committed instanceof WorkflowError) committed = await commit((result = macrostep.fail(committed)));
      if (committed !== CONFLICT) return { result, macrostep };
      await lease.requireHeld();
      return CONFLICT;
    }

    const delivered = await locks.run(key, call, () => retryOnConflict(key, tryOnce));
    await calls.announce(delivered?.macrostep, key, call);
    return delivered?.result;
  });
}
