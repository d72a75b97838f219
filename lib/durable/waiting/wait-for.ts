import { waitOptionsOf, type WaitOptions } from '../../async/wait-options';
import type { Runtime } from '../../core';
import { Goal } from '../../drivers/goal';
import type { Chart } from '../../statechart/chart';
import type { StateNode } from '../../statechart/state-node';
import { restoreSnapshot } from '../records/stored-snapshot';
import type { RunnerContext, Target } from '../runner-context';
import { RowSubscription } from './row-subscription';

/** Gives the first runtime that reaches the goal. For a state that only the log shows, it gives the next one that is known. */
export async function waitFor(
  runner: RunnerContext,
  target: Target,
  argument: unknown,
  options: WaitOptions,
): Promise<Runtime> {
  const terms = waitOptionsOf('waitFor', options);
  const { chart } = runner.core.linker.compile(target.definition);
  const goal = new Goal(argument, chart);
  const rows = new RowSubscription(runner, target.key, { ...terms, aim: `reach ${goal.label}` });
  try {
    for (let seen: number | undefined; ;) {
      const row = await rows.next();
      const runtime = restoreSnapshot(runner.checkpoints, target, row);
      if (goal.isReachedBy(runtime)) return runtime;
      if (goal.state && seen !== undefined && (await wasEntered(goal.state, chart, rows, seen, row.revision - 1)))
        return runtime;
      if (runtime.done) throw goal.neverReached();
      seen = row.revision;
    }
  } finally {
    rows.end();
  }
}

/** Whether a log entry after the number `after`, up to `last`, entered the state. */
async function wasEntered(
  state: StateNode,
  { states }: Chart,
  rows: RowSubscription,
  after: number,
  last: number,
): Promise<boolean> {
  const isAmong = (leaves: readonly string[]): boolean => leaves.some((leaf) => states.get(leaf)?.isOrIsInside(state));
  for (let read = after; read < last;) {
    for (const { number, from, to } of await rows.logPage(read, last)) {
      // `to` alone would not do: an invocation's entry has the states of a moment before it was stored.
      if (isAmong(to) && !isAmong(from)) return true;
      read = number;
    }
  }
  return false;
}
