import { AbortScope } from '../../async/abort-scope';
import { waitOptionsOf, type WaitOptions } from '../../async/wait-options';
import type { Snapshot } from '../../core';
import { WorkflowError } from '../../errors/workflow-error';
import { restoreSnapshot } from '../records/stored-snapshot';
import { nameOf, unknownExecution } from '../refusals';
import type { RunnerContext, Target } from '../runner-context';
import type { ExecutionKey } from '../store';

/** Gives a flow's packet or a machine's last context once the execution has ended. */
export async function result(runner: RunnerContext, target: Target, options: WaitOptions): Promise<unknown> {
  const { calls, checkpoints, core, endings, store } = runner;
  const { key } = target;
  const { timeout, signal } = waitOptionsOf('result', options);
  signal?.throwIfAborted();
  const wait = new AbortScope(signal && { signal });
  const expire = (): void =>
    wait.abort(new WorkflowError('timeout', `The execution ${nameOf(key)} did not end within ${timeout} ms.`));
  const stops = [
    calls.closing.onAbort((reason) => wait.abort(reason)),
    timeout === undefined ? undefined : core.settings.clock.schedule(expire, timeout),
  ];
  const load = async (): Promise<Snapshot | undefined> => {
    const row = (await wait.race(calls.admitRead(() => store.load(key))))?.row;
    if (row === undefined) throw unknownExecution(key);
    id = row.id;
    return row.done ? restoreSnapshot(checkpoints, target, row) : undefined;
  };
  let id = 0;
  try {
    // It loads again after each hint, since an operator's `retry` can reopen a flow that has failed.
    for (;;) {
      const snapshot =
        (await load()) ?? (await endings.of(id, wait).then((row) => row && restoreSnapshot(checkpoints, target, row)));
      if (snapshot !== undefined) return resultOf(key, snapshot);
    }
  } finally {
    wait.release();
    for (const stop of stops) stop?.();
  }
}

function resultOf(key: ExecutionKey, { details: { halt }, lastResult, context }: Snapshot): unknown {
  if (halt?.reason === 'cancelled') {
    throw new WorkflowError(
      'cancelled',
      `The execution ${nameOf(key)} was cancelled${halt.message ? `: ${halt.message}` : '.'}`,
    );
  }
  if (halt?.reason !== 'failed') return halt?.reason === 'completed' ? lastResult : context;
  const { code, message, ...details } = halt.error;
  throw new WorkflowError(code, message, details);
}
