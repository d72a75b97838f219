import type { Chart } from '../../statechart/chart';
import type { StateNode } from '../../statechart/state-node';
import type { Trigger } from '../../statechart/trigger';
import { quote } from '../../values/describe-value';
import { warning, type Warning } from './warning';

export function deferWarnings(chart: Chart): Warning[] {
  return [...chart.states.values()].flatMap((state) =>
    (state.ir.defer ?? []).flatMap((event) => {
      const trigger = chart.events.get(event) as Trigger;
      const keys = ['states', state.name, 'defer'];
      if (isAlwaysTaken(trigger, state)) {
        const message = `${quote(event)} is never deferred: it has a transition from ${quote(state.name)}. An event with a transition is not deferred, even if a guard refuses it.`;
        return [warning('unused_defer', keys, message)];
      }
      if (trigger.secret === undefined) return [];
      const message = `${quote(event)} has secret fields, and they are in the checkpoint for as long as it is deferred.`;
      return [warning('deferred_secret', keys, message)];
    }),
  );
}

/** A wizard's `back` has a transition even where there is no step to return to. */
function isAlwaysTaken({ transitions }: Trigger, { ancestry }: StateNode): boolean {
  return transitions.some(
    ({ from, back }) => !back && (from.length === 0 || ancestry.some(({ name }) => from.includes(name))),
  );
}
