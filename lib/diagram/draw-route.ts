import type { Component } from '../compiler/component';
import { numberRepeats } from '../compiler/number-repeats';
import type { Invocation } from '../execution/invocation';
import { componentAnchor } from './anchors';
import { componentCaptions } from './captions';
import type { Graph, Group, Node, NodeKind } from './graph';

const HOLD_NO_PACKET = new Set<NodeKind>(['label', 'tbd', 'done']);

/** An arrow that waits for whatever comes next. */
interface OpenEdge {
  readonly from: Node;
  readonly label?: string;
}

/**
 * Draws a route from its start to its end, which is left out when no packet can get there. Give `invocation` for a route
 * that can run as one.
 */
export function drawRoute(
  graph: Graph,
  route: readonly Component[],
  container: Group | undefined,
  invocation?: Pick<Invocation, 'state' | 'index'>,
): void {
  const storedName = numberRepeats();
  const labels = new Map<string | undefined, Node>();
  const gotos = new Map<Node, string | undefined>();

  function join(incoming: readonly OpenEdge[], node: Node): Node {
    for (const { from, label } of incoming) graph.connect(from, node, label);
    return node;
  }

  /** Components are drawn in the order in which they are linked, so a name that repeats gets the same number. */
  function anchored(node: Node, name: string): Node {
    if (invocation !== undefined) node.anchor = componentAnchor(invocation.state, invocation.index, storedName(name));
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
    const add = (kind: NodeKind, ...details: string[]): Node => {
      const node = join(incoming, graph.node(parent, kind, name, [...details, ...componentCaptions(component)]));
      return HOLD_NO_PACKET.has(kind) ? node : anchored(node, name);
    };
    const decide = (word: string): Node =>
      resolver === name ? add('decision') : add('decision', `${word} ${resolver}`);

    switch (component.type) {
      case 'stage':
        return [{ from: add('stage') }];
      case 'composer':
        return [{ from: add('composer') }];
      case 'from':
        return [{ from: add('flow', 'included flow') }];
      case 'child':
        return [{ from: add('flow', 'child') }];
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
        const from = join(incoming, anchored(graph.node(plug, 'stage', 'plug'), name));
        const open = drawBody(component.body, [{ from }], plug);
        if (open.length === 0) return [];
        return [{ from: join(open, anchored(graph.node(plug, 'stage', 'unplug'), `${name}.unplug`)) }];
      }
    }
  }

  const open = drawBody(route, [{ from: graph.node(container, 'start') }], container);
  if (open.length > 0) join(open, graph.node(container, 'end'));
  for (const [from, label] of gotos) graph.connect(from, labels.get(label) as Node, 'yes');
}
