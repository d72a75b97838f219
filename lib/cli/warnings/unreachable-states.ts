import type { Chart } from '../../statechart/chart';
import type { StateNode } from '../../statechart/state-node';
import { quote } from '../../values/describe-value';
import { warning, type Warning } from './warning';

/** Only the outermost: the states inside one that cannot be reached are no news. */
export function unreachableStates(chart: Chart, reachable: ReadonlySet<StateNode>): Warning[] {
  return [...chart.states.values()]
    .filter(
      (state) => !reachable.has(state) && (state.parent === chart.root || reachable.has(state.parent as StateNode)),
    )
    .map(({ name }) =>
      warning('unreachable_state', ['states', name], `nothing leads from the start to ${quote(name)}.`),
    );
}
