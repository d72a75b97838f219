import type { Chart } from '../../statechart/chart';
import { transitionsOf } from '../../statechart/chart-index';
import { entrySet } from '../../statechart/entry-set';
import type { StateNode } from '../../statechart/state-node';

/**
 * Every state that can become active if all guards may pass, and the history states that are used. It may include too
 * many.
 */
export function reachableStates(chart: Chart): Set<StateNode> {
  const reached = new Set<StateNode>();
  const note = (state: StateNode): void => {
    if (reached.has(state)) return;
    reached.add(state);
    if (state.initial?.isHistory) note(state.initial);
  };
  const enter = (targets: readonly StateNode[]): void => {
    targets.forEach(note);
    entrySet(chart.root, targets, () => undefined).forEach(note);
  };

  const pending = new Set([...chart.ir.initial, ...transitionsOf(chart.ir)]);
  for (let size = -1; size !== reached.size;) {
    size = reached.size;
    for (const transition of pending) {
      const { from, to } = transition;
      if (from.length > 0 && !from.some((name) => reached.has(chart.state(name)))) continue;
      pending.delete(transition);
      if (to.length > 0) enter(to.map((name) => chart.state(name)));
    }
    // Shallow history brings back a child by its `initial`, which no transition may have entered it by.
    for (const history of [...reached].filter(({ ir }) => ir.type === 'history')) {
      for (const child of history.parent?.children ?? []) if (reached.has(child)) enter([child]);
    }
  }
  return reached;
}
