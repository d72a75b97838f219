import { waitOptionsOf, type WaitOptions } from '../../async/wait-options';
import type { Snapshot } from '../../core';
import { WorkflowError } from '../../errors/workflow-error';
import { restoreSnapshot } from '../records/stored-snapshot';
import { nameOf } from '../refusals';
import type { RunnerContext, Target } from '../runner-context';
import type { ExecutionKey } from '../store';
import { RowSubscription } from './row-subscription';

/** Gives a flow's packet or a machine's last context once the execution has ended. */
export async function result(runner: RunnerContext, target: Target, options: WaitOptions): Promise<unknown> {
  const terms = { ...waitOptionsOf('result', options), aim: 'end', onlyWhenDone: true };
  const rows = new RowSubscription(runner, target.key, terms);
  try {
    for (;;) {
      const row = await rows.next();
      if (row.done) return resultOf(target.key, restoreSnapshot(runner.checkpoints, target, row));
    }
  } finally {
    rows.end();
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
