import { compileWizard } from '../compiler/compile-wizard';
import type { EventIr, Ir, TransitionIr } from '../compiler/ir';
import type { Spec } from '../definition/spec';
import { guardCaption } from './captions';
import { drawChart } from './draw-chart';
import type { Element, Graph } from './graph';

/**
 * Draws a wizard as a chain. Its IR has a transition past every run of steps that can be skipped, and `back` may lead
 * to any earlier step; so many arrows would hide the order, so both are shown as text. Declared transitions all show.
 */
export function drawWizard(graph: Graph, ir: Ir, spec: Spec): ReadonlyMap<string, Element> {
  const finals = new Set(ir.states.filter(({ type }) => type === 'final').map(({ name }) => name));
  // The IR lists the declared transitions of `next` first, and does not mark where the implied ones begin.
  const implied = compileWizard({ ...spec, transitions: {} }).events.find(({ name }) => name === 'next')?.transitions;

  /** Keeps the transition to the very next step, and the one past a final step, from which no arrow leads on. */
  const chain = (transitions: readonly TransitionIr[]): TransitionIr[] =>
    transitions
      .filter(({ from, to }, index) => {
        const previous = transitions[index - 1];
        if (previous === undefined || previous.from[0] !== from[0]) return true;
        return to.length > 0 && previous.to.some((name) => finals.has(name));
      })
      .map((transition) => ({ ...transition, guards: [] }));

  const simplify = (event: EventIr): EventIr => {
    const transitions = event.transitions.filter(({ back }) => !back);
    const declared = transitions.length - (event.name === 'next' ? (implied?.length ?? 0) : 0);
    return { ...event, transitions: [...transitions.slice(0, declared), ...chain(transitions.slice(declared))] };
  };

  const elements = drawChart(graph, { ...ir, initial: chain(ir.initial), events: ir.events.map(simplify) });

  const skippable = [...ir.initial, ...(implied ?? [])].filter(({ guards }) => guards.length > 0);
  for (const [step, guards] of new Map(skippable.map(({ to, guards }) => [to[0] as string, guards]))) {
    elements.get(step)?.details.unshift(`skipped if ${guards.map(({ name }) => name).join(' or ')}`);
  }
  for (const { name, guards, transitions } of ir.events) {
    const back = transitions.find(({ back }) => back);
    if (back === undefined || ir.states.length < 2) continue;
    const title = [name, guardCaption(guards), back.action.length > 0 && `/ ${back.action.join(', ')}`];
    graph.node(undefined, 'note', title.filter(Boolean).join(' '), ['returns along the path taken']);
  }
  return elements;
}
