import type { Component } from '../compiler/component';
import { componentCaptions } from './captions';
import type { Graph, Group, Node, NodeKind } from './graph';

/** An arrow that waits for whatever comes next. */
interface OpenEdge {
  readonly from: Node;
  readonly label?: string;
}

/** Draws a route from its start to its end, which is left out when no packet can get there. */
export function drawRoute(graph: Graph, route: readonly Component[], container?: Group): void {
  const labels = new Map<string | undefined, Node>();
  const gotos = new Map<Node, string | undefined>();

  function join(incoming: readonly OpenEdge[], node: Node): Node {
    for (const { from, label } of incoming) graph.connect(from, node, label);
    return node;
  }

  function drawBody(
    body: readonly Component[] | undefined,
    incoming: OpenEdge[],
    parent: Group | undefined,
  ): OpenEdge[] {
    return (body ?? []).reduce((open, component) => draw(component, open, parent), incoming);
  }

  function draw(component: Component, incoming: OpenEdge[], parent: Group | undefined): OpenEdge[] {
    const { name, resolver = name } = component;
    const add = (kind: NodeKind, ...details: string[]): Node =>
      join(incoming, graph.node(parent, kind, name, [...details, ...componentCaptions(component)]));
    const decide = (word: string): Node =>
      resolver === name ? add('decision') : add('decision', `${word} ${resolver}`);

    switch (component.type) {
      case 'stage':
        return [{ from: add('stage') }];
      case 'composer':
        return [{ from: add('composer') }];
      case 'from':
        return [{ from: add('flow', 'included flow') }];
      case 'tbd':
        return [{ from: add('tbd', 'to be done') }];
      case 'switch': {
        const from = decide('by');
        const branches = Object.entries(component.branches ?? {});
        return branches.flatMap(([label, body]) => drawBody(body, [{ from, label }], parent));
      }
      case 'goto': {
        const from = decide('if');
        gotos.set(from, component.to);
        return [{ from, label: 'no' }];
      }
      case 'goto_point': {
        const from = add('label');
        labels.set(name, from);
        return [{ from }];
      }
      case 'done': {
        if (component.resolver === undefined) {
          add('done', 'done');
          return [];
        }
        const from = decide('if');
        graph.connect(from, graph.node(parent, 'done', 'done'), 'yes');
        return [{ from, label: 'no' }];
      }
      case 'dead_end':
        add('deadEnd', 'dropped');
        return [];
      case 'plug_with': {
        const plug = graph.group(parent, 'plug', name, componentCaptions(component));
        const open = drawBody(component.body, [{ from: join(incoming, graph.node(plug, 'stage', 'plug')) }], plug);
        return open.length === 0 ? [] : [{ from: join(open, graph.node(plug, 'stage', 'unplug')) }];
      }
    }
  }

  const open = drawBody(route, [{ from: graph.node(container, 'start') }], container);
  if (open.length > 0) join(open, graph.node(container, 'end'));
  for (const [from, label] of gotos) graph.connect(from, labels.get(label) as Node, 'yes');
}
