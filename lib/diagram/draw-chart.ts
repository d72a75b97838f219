import { routesOf } from '../compiler/compile-microstep';
import type { EventIr, Ir, StateIr, TransitionIr } from '../compiler/ir';
import { stateAnchor } from './anchors';
import { guardCaption, stateCaptions, timerCaption, triggerCaption } from './captions';
import { drawRoute } from './draw-route';
import { encloses, type EdgeKind, type Element, type Graph, type Group, type Node } from './graph';

type Chart = Pick<Ir, 'initial' | 'states' | 'events' | 'step'>;

/** Draws states, the transitions between them and their routes. Gives the element of each state, by name. */
export function drawChart(graph: Graph, chart: Chart): ReadonlyMap<string, Element> {
  return new ChartDrawing(graph, chart).elements;
}

class ChartDrawing {
  readonly elements = new Map<string, Element>();
  private readonly children = new Map<string | null, StateIr[]>();
  private readonly starts = new Map<Group, Node>();
  private readonly anyStates = new Map<Group | undefined, Node>();

  constructor(
    private readonly graph: Graph,
    { initial, states, events, step }: Chart,
  ) {
    for (const state of states) {
      const siblings = this.children.get(state.parent) ?? [];
      siblings.push(state);
      this.children.set(state.parent, siblings);
    }
    const start = graph.node(undefined, 'start');
    this.drawStates(null, undefined);
    for (const [name, element] of this.elements) element.anchor = stateAnchor(name);
    for (const { to } of initial) this.drawArrow(start, to, '', 'plain');
    for (const state of states) this.drawDefault(state);
    for (const event of events) this.drawTransitions(captionOf(event), event.transitions, 'plain');

    const routes = routesOf(step);
    for (const state of states) {
      this.drawTransitions('always', state.always, 'automatic');
      this.drawTransitions('onDone', state.onDone, 'automatic');
      for (const timer of state.timers) {
        this.drawTransitions(timerCaption(timer), [timer.transition], 'automatic');
      }
      this.drawInvocations(state);
      const route = routes.get(state.name) ?? [];
      if (route.length === 0) continue;
      // At the top level, where it cannot be taken for a substate or a region.
      const panel = graph.group(undefined, 'route', `route of ${state.name}`);
      drawRoute(graph, route, panel);
      graph.connect(this.elementOf(state.name), panel, triggerCaption(state), 'link');
    }
  }

  /** Captions are paths in the spec, which tell invocations apart, and their `onDone` from that of the state. */
  private drawInvocations({ name, invoke = [] }: StateIr): void {
    for (const [index, { route, input, onDone, onError }] of invoke.entries()) {
      const path = invoke.length === 1 ? 'invoke' : `invoke[${index}]`;
      this.drawTransitions(`${path}.onDone`, onDone, 'automatic');
      this.drawTransitions(`${path}.onError`, onError, 'automatic');
      const panel = this.graph.group(undefined, 'route', `invoked by ${name}`);
      drawRoute(this.graph, route, panel, { state: name, index });
      this.graph.connect(this.elementOf(name), panel, input === null ? path : `${path} / ${input}`, 'link');
    }
  }

  private drawStates(parentName: string | null, parent: Group | undefined): void {
    for (const state of this.children.get(parentName) ?? []) {
      const { name, type } = state;
      const details = stateCaptions(state);
      if (type === 'history' || type === 'deepHistory') {
        this.elements.set(name, this.graph.node(parent, 'history', type === 'history' ? 'H' : 'H*', [name]));
      } else if (this.children.has(name)) {
        const kind = type === 'parallel' ? type : parent?.kind === 'parallel' ? 'region' : 'compound';
        const group = this.graph.group(parent, kind, name, kind === 'parallel' ? [kind, ...details] : details);
        this.elements.set(name, group);
        if (kind !== 'parallel') this.startOf(group);
        this.drawStates(name, group);
      } else {
        this.elements.set(name, this.graph.node(parent, type === 'final' ? 'final' : 'state', name, details));
      }
    }
  }

  private drawDefault({ name, initial, type }: StateIr): void {
    if (initial === null) return;
    const element = this.elementOf(name);
    if (type === 'history' || type === 'deepHistory') this.drawArrow(element, [initial], 'default', 'automatic');
    else this.drawArrow(this.startOf(element as Group), [initial], '', 'plain');
  }

  /** `transitions` are in the order in which they are tried. */
  private drawTransitions(cause: string, transitions: readonly TransitionIr[], kind: EdgeKind): void {
    const tried = new Set<Element>();
    for (const { from, to, guards, action, reenter } of transitions) {
      const sources = from.length === 0 ? [this.anyStateOf(undefined)] : from.map((name) => this.elementOf(name));
      for (const source of sources) {
        const caption = [
          cause,
          guardCaption(guards, tried.has(source)),
          action.length > 0 && `/ ${action.join(', ')}`,
          reenter && '(reenter)',
        ];
        this.drawArrow(source, to, caption.filter(Boolean).join(' '), kind);
        tried.add(source);
      }
    }
  }

  /** A transition with no target is a line in its source; one with several splits at a fork. */
  private drawArrow(source: Element, to: readonly string[], caption: string, kind: EdgeKind): void {
    const targets = to.map((name) => this.elementOf(name));
    const [first] = targets;
    if (first === undefined) {
      source.details.push(caption);
    } else if (targets.length === 1) {
      this.connect(source, first, caption, kind);
    } else {
      let common = first.parent;
      while (common !== undefined && !targets.every((target) => encloses(common as Group, target))) {
        common = common.parent;
      }
      const fork = this.graph.node(common, 'fork');
      this.connect(source, fork, caption, kind);
      for (const target of targets) this.connect(fork, target, '', kind);
    }
  }

  /** An arrow cannot join a group to its own inside, so there a node stands in for the group. */
  private connect(source: Element, target: Element, caption: string, kind: EdgeKind): void {
    const from = encloses(source, target) ? this.anyStateOf(source as Group) : source;
    const to = encloses(target, source) ? this.startOf(target as Group) : target;
    this.graph.connect(from, to, caption, kind);
  }

  private startOf(group: Group): Node {
    let start = this.starts.get(group);
    if (start !== undefined) return start;
    this.starts.set(group, (start = this.graph.node(group, 'start')));
    if (group.kind === 'parallel') {
      const regions = (this.children.get(group.title) ?? []).map(({ name }) => this.elementOf(name));
      for (const region of regions) if (region.kind !== 'history') this.graph.connect(start, region);
    }
    return start;
  }

  private anyStateOf(group: Group | undefined): Node {
    const node =
      this.anyStates.get(group) ?? this.graph.node(group, 'any', group ? `any state in ${group.title}` : 'any state');
    this.anyStates.set(group, node);
    return node;
  }

  private elementOf(name: string): Element {
    return this.elements.get(name) as Element;
  }
}

function captionOf({ name, guards }: EventIr): string {
  return guards.length === 0 ? name : `${name} ${guardCaption(guards)}`;
}
