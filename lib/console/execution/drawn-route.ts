import type { Component } from '../../compiler/component';
import { componentAnchor } from '../../diagram/anchors';
import type { InvocationRow } from '../../durable/invocation-rows';
import type { RunnerContext, Target } from '../../durable/runner-context';

/** Finds the components of a stored invocation in today's diagram. */
export interface DrawnRoute {
  /** Takes a stored name. Gives nothing for a component that the route no longer has. */
  anchorOf(name: string): string | undefined;
  /** An error has the component's own name, without what tells one of its uses from another. This gives all those uses. */
  usesOf(component: string): string[];
}

export function drawnRoute(
  { core }: RunnerContext,
  { definition }: Target,
  { id, state, index }: Pick<InvocationRow, 'id' | 'state' | 'index'>,
): DrawnRoute {
  const workflow = core.linker.compile(definition);
  const route = state === null ? workflow.ir.route : workflow.chart.states.get(state)?.ir.invoke?.[index]?.route;
  const nodes = core.linker.programFor(workflow).routeOf({ id, state, index })?.nodes ?? [];
  const includedFlows = includedFlowsOf(route ?? []);
  return {
    anchorOf: (name) =>
      nodes.some((node) => node.name === name)
        ? componentAnchor(state, index, drawnNameOf(name, includedFlows))
        : undefined,
    usesOf: (component) =>
      nodes
        .filter((node) => [node.name, node.component.name, node.handlerName].includes(component))
        .map(({ name }) => name),
  };
}

function includedFlowsOf(route: readonly Component[]): string[] {
  return route.flatMap(({ type, name, body = [], branches = {} }) =>
    type === 'from' ? [name] : [body, ...Object.values(branches)].flatMap(includedFlowsOf),
  );
}

/** The diagram has one box for an included flow, one for a composer with its flush, and one for the end of a plug. */
function drawnNameOf(storedName: string, includedFlows: readonly string[]): string {
  const flow = includedFlows.find((name) => storedName.startsWith(`${name}/`));
  return flow ?? storedName.replace(/\.flush(?=(#\d+)?$)/, '').replace(/\.exit(#\d+)?$/, '.unplug');
}
