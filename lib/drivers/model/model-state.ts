import { WorkflowError } from '../../errors/workflow-error';
import type { Chart, Configuration } from '../../statechart/chart';
import { clashAmong, gapIn, withAncestors } from '../../statechart/legal-states';
import type { StateNode } from '../../statechart/state-node';
import { describeValue, quote } from '../../values/describe-value';
import { listOf } from '../../values/one-or-many';
import { suggest } from '../../values/suggest';

/** The states that can be the active leaf, and so the value of a model's field. */
export function leafNamesOf({ states }: Chart): string[] {
  return [...states.values()]
    .filter((state) => state.children.length === 0 && !state.isHistory)
    .map(({ name }) => name);
}

export function unknownState(chart: Chart, value: unknown, holder: string, why?: string): WorkflowError {
  const leaves = leafNamesOf(chart);
  const hint =
    (typeof value === 'string' && suggest(value, leaves)) || ` It can be ${leaves.slice(0, 20).map(quote).join(', ')}.`;
  const message = `${holder} ${describeValue(value)}, which is not a state that ${quote(chart.ir.id)} can be in${why ? `: ${why}.` : `.${hint}`}`;
  return new WorkflowError('unknown_state', message);
}

/** A field holds the active leaf, a list of them for parallel regions, or nothing yet, which means the first state. */
export function configurationFrom(chart: Chart, value: unknown, label: string): Configuration {
  if (value === undefined || value === null) return chart.start;
  const holder = `The model's ${label} holds`;
  const leaves = listOf(value).map((name): StateNode => {
    const state = chart.states.get(name as string);
    if (state === undefined) throw unknownState(chart, name, holder);
    return state;
  });
  const active = withAncestors(leaves);
  const fault = clashAmong(active) ?? gapIn(active, chart.root);
  if (fault !== undefined) throw unknownState(chart, value, holder, fault);
  return chart.configurationOf(active);
}

export function fieldValueOf({ leafNames }: Configuration): string | string[] {
  return leafNames.length === 1 ? (leafNames[0] as string) : [...leafNames];
}
