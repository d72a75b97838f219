import { inOrder, type Pending } from '../../async/maybe-promise';
import { NO_TASKS, type Task } from '../../statechart/tasks';
import { runHook } from './run-hook';
import { work } from './state-work';
import type { Turn } from './turn';

/** Finishes the move that `advance` made, if it made one: entry hooks, work on entering, and `after` hooks. */
export function entryAction(turn: Turn): Pending {
  return turn.move === undefined || turn.move.arriving === NO_TASKS
    ? undefined
    : inOrder(turn.move.arriving, runTask, turn);
}

function runTask(task: Task, turn: Turn): Pending {
  if (task.kind === 'hook') return runHook(task, turn);
  if (task.kind === 'done') {
    turn.enqueue({ trigger: turn.configuration.chart.triggersOf(task.state).done });
    return undefined;
  }
  const outcome = work(task.state, turn);
  return outcome instanceof Promise ? outcome : undefined;
}
