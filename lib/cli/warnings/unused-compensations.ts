import type { TransitionIr } from '../../compiler/ir';
import type { Spec } from '../../definition/spec';
import type { Chart } from '../../statechart/chart';
import { transitionsOf } from '../../statechart/chart-index';
import type { StateNode } from '../../statechart/state-node';
import { quote } from '../../values/describe-value';
import { allPrimitives, invocationsOf } from './route-primitives';
import { warning, type Warning } from './warning';

/**
 * The invocations that have a compensation which nothing in the workflow can bring about. A missing `onError` alone is
 * no sign of that: one may want a failure to be parked, and only a cancellation to be compensated.
 */
export function unusedCompensations(spec: Spec, chart: Chart): Warning[] {
  const moves = transitionsOf(chart.ir).filter(({ to, back }) => to.length > 0 || back);
  const mayLeave = (state: StateNode, { from }: TransitionIr): boolean =>
    from.length === 0 || from.some((source) => canBeActiveTogether(state, chart.state(source)));

  return Object.entries(spec.states ?? {}).flatMap(([name, stateSpec]) => {
    const state = chart.state(name);
    return invocationsOf(name, stateSpec, false).flatMap(({ keys, route }, index) => {
      const { onDone = [], onError = [] } = state.ir.invoke?.[index] ?? {};
      const stage = allPrimitives(route).find(
        ({ primitive }) => (primitive[0] === 'stage' || primitive[0] === 'child') && primitive[2]?.compensate,
      );
      if (stage === undefined || onError.length > 0) return [];
      if (moves.some((move) => !onDone.includes(move) && mayLeave(state, move))) return [];
      const message =
        `a failure will not compensate ${quote(stage.primitive[1])}: with no 'onError' the invocation is parked, ` +
        `and nothing leaves ${quote(name)} while it runs. Add 'onError'.`;
      return warning('unused_compensation', keys, message);
    });
  });
}

function canBeActiveTogether(a: StateNode, b: StateNode): boolean {
  const common = a.ancestry.find((ancestor) => b.isOrIsInside(ancestor));
  return common === a || common === b || common?.isParallel === true;
}
