import type { TransitionIr } from '../../compiler/ir';
import type { Spec } from '../../definition/spec';
import type { Chart } from '../../statechart/chart';
import { transitionsOf } from '../../statechart/chart-index';
import type { StateNode } from '../../statechart/state-node';
import { quote } from '../../values/describe-value';
import { transitionsBySource } from './reachable-states';
import { warning, type Warning } from './warning';

/** Only the outermost: a warning for each state inside it would add nothing. */
export function unreachableStates(chart: Chart, reachable: ReadonlySet<StateNode>): Warning[] {
  return [...chart.states.values()]
    .filter(
      (state) => !reachable.has(state) && (state.parent === chart.root || reachable.has(state.parent as StateNode)),
    )
    .map(({ name }) =>
      warning('unreachable_state', ['states', name], `no path leads from the initial state to ${quote(name)}.`),
    );
}

/** Formatters and databases sort the keys of JSON and YAML, to which their order means nothing. */
export function implicitOrder({ profile, steps, states = {} }: Spec): Warning[] {
  const all = Object.values(states);
  const isOrdered = steps !== undefined || all.some(({ stepNumber }) => stepNumber !== undefined);
  if (profile !== 'stepwise' || isOrdered || all.length < 2) return [];
  const message =
    "the order of the steps depends on the order of these keys, and a tool may sort them. List them in 'steps'.";
  return [warning('implicit_order', ['states'], message)];
}

/** The leaves that can be entered, are not final, and can never be left. */
export function statesWithNoWayOut(chart: Chart, reachable: ReadonlySet<StateNode>): Warning[] {
  // Every step of a wizard has `next` or `back`, or is its end.
  if (chart.ir.profile !== 'fsm') return [];
  const transitions = transitionsOf(chart.ir).filter(({ to }) => to.length > 0);

  const exits = (leaf: StateNode, transition: TransitionIr): boolean => {
    const targets = transition.to.map((name) => chart.state(name));
    if (transition.from.length === 0) return targets.some((target) => target !== leaf);
    return transition.from.some((name) => {
      const source = chart.state(name);
      if (leaf.isOrIsInside(source)) {
        // No ancestor is done while this leaf is active.
        return !source.ir.onDone.includes(transition) && targets.some((target) => target !== leaf);
      }
      // A transition that leaves another region leaves this one too.
      const region = source.ancestry.find(({ parent }) => parent !== undefined && leaf.isInside(parent));
      if (region?.parent?.isParallel !== true) return false;
      return (source === region && transition.reenter) || targets.some((target) => !target.isOrIsInside(region));
    });
  };

  const bySource = transitionsBySource(transitions);
  const candidatesFor = ({ ancestry }: StateNode): TransitionIr[][] => [
    ...[...ancestry.map(({ name }) => name), undefined].map((source) => bySource.get(source) ?? []),
    ancestry.some(({ isParallel }) => isParallel) ? transitions : [],
  ];

  return [...reachable]
    .filter((state) => state.children.length === 0 && !state.isFinal && !state.isHistory && hasAlternative(state))
    .filter((leaf) => !candidatesFor(leaf).some((each) => each.some((transition) => exits(leaf, transition))))
    .map(({ name }) =>
      warning(
        'no_way_out',
        ['states', name],
        `no transition leaves ${quote(name)}. If it is an end, give it type: 'final'.`,
      ),
    );
}

/** The only state of a machine or of a region is there to take events, and is not meant to be left. */
function hasAlternative(state: StateNode): boolean {
  const { parent } = state;
  return parent !== undefined && !parent.isParallel && (parent.children.length > 1 || hasAlternative(parent));
}
