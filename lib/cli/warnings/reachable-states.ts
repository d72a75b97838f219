import type { TransitionIr } from '../../compiler/ir';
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
  const bySource = transitionsBySource(pending);
  const takeFrom = (source: string | undefined): void => {
    for (const transition of bySource.get(source) ?? []) {
      if (pending.delete(transition) && transition.to.length > 0) enter(transition.to.map((name) => chart.state(name)));
    }
  };
  const isShallowHistory = (state: StateNode): boolean => state.ir.type === 'history' && reached.has(state);

  takeFrom(undefined);
  // The loop also comes to the states that it adds.
  for (const state of reached) {
    takeFrom(state.name);
    // Shallow history brings back a child by its `initial`, which no transition may have entered it by.
    if (isShallowHistory(state)) {
      for (const child of state.parent?.children ?? []) if (reached.has(child)) enter([child]);
    } else if (!state.isHistory && state.parent?.histories.some(isShallowHistory)) enter([state]);
  }
  return reached;
}

/** Those that can run in any state are under `undefined`. */
export function transitionsBySource(transitions: Iterable<TransitionIr>): Map<string | undefined, TransitionIr[]> {
  const bySource = new Map<string | undefined, TransitionIr[]>();
  for (const transition of transitions) {
    for (const source of transition.from.length === 0 ? [undefined] : transition.from) {
      if (!bySource.has(source)) bySource.set(source, []);
      bySource.get(source)?.push(transition);
    }
  }
  return bySource;
}
