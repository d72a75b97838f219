import type { Component } from '../compiler/component';
import { numberRepeats } from '../compiler/number-repeats';
import { cannotCompensate, cannotRunChild } from '../definition/route-refusals';
import type { Handler } from '../handler/handler';
import { ChildNode } from './primitives/child';
import { ComposerNode, FlushNode } from './primitives/composer';
import { DeadEndNode, DoneNode, GotoNode, SwitchNode } from './primitives/control-flow';
import { PlugNode, UnplugNode } from './primitives/plug';
import { StageNode } from './primitives/stage';
import type { RouteNode } from './route-node';

/** The code behind the names of one workflow's routes. */
export interface RouteCode {
  handler(name: string): Handler;
  plug(name: string): { readonly plug: Handler; readonly unplug: Handler };
  /** Another flow's route, with the code behind its own names. */
  flow(name: string): { readonly route: readonly Component[]; readonly code: RouteCode };
  /** The definition of a child's workflow. */
  child(component: Component): unknown;
  memo(composer: Component): unknown;
}

/** A route whose names are resolved: a graph of nodes. */
export interface LinkedRoute {
  readonly start: RouteNode | undefined;
  /** In the order of the route. */
  readonly nodes: readonly RouteNode[];
  readonly composers: readonly ComposerNode[];
  readonly hasLoop: boolean;
  /** The first stage that has a compensation, if any has. */
  readonly compensated: StageNode | undefined;
  readonly children: readonly ChildNode[];
}

type Link = RouteNode | undefined;

/** A route, or a flow inlined in it: each has its own labels and services. */
interface Scope {
  readonly code: RouteCode;
  readonly labels: Map<string, Link>;
  /** The `from` primitive that inlined this flow. */
  readonly from: Component | undefined;
  /** What the keys of memos start with: the names of the `from` primitives that lead here. */
  readonly prefix: readonly string[];
  readonly plugDepth: number;
  /** Where `done` goes from here. */
  readonly exit: () => Link;
}

/** Links from the end to the start, so that each node is made knowing the next. */
export function linkRoute(route: readonly Component[], code: RouteCode): LinkedRoute {
  const nodes: RouteNode[] = [];
  const gotos = new Map<GotoNode, Scope>();
  const memoNames = new Map<RouteNode, string>();

  function linkBody(body: readonly Component[] | undefined, next: Link, scope: Scope): Link {
    return (body ?? []).reduceRight((after, component) => link(inherit(component, scope.from), after, scope), next);
  }

  function link(component: Component, next: Link, scope: Scope): Link {
    const { code } = scope;
    const { name, resolver, compensate } = component;
    const optional = (handler?: string): Handler | undefined =>
      handler === undefined ? undefined : code.handler(handler);
    const add = <Node extends RouteNode>(node: Node, part = ''): Node => {
      node.name = [...scope.prefix, name].join('/') + part;
      node.plugDepth = scope.plugDepth + (node instanceof UnplugNode ? 1 : 0);
      nodes.push(node);
      return node;
    };
    switch (component.type) {
      case 'stage':
        return add(new StageNode(component, next, code.handler(name), optional(compensate)));
      case 'child':
        return add(new ChildNode(component, next, code.child(component), optional(component.id), optional(compensate)));
      case 'switch': {
        const branches = Object.entries(component.branches ?? {}).reverse();
        const starts = new Map(branches.map(([key, body]) => [key, linkBody(body, next, scope)]));
        return add(new SwitchNode(component, code.handler(resolver ?? name), starts));
      }
      case 'composer': {
        const composer = new ComposerNode(component, next, code.handler(name), code.memo(component));
        if (component.flush === undefined)
          memoNames.set(composer, [component.state ?? [], scope.prefix, name].flat().join('/'));
        else
          composer.flush = add(new FlushNode(composer, code.handler(component.flush), scope.plugDepth > 0), '.flush');
        return add(composer);
      }
      case 'goto': {
        const goto = add(new GotoNode(component, next, code.handler(resolver ?? name)));
        gotos.set(goto, scope);
        return goto;
      }
      case 'goto_point':
        scope.labels.set(name, next);
        return next;
      case 'done': {
        const exit = scope.exit();
        if (resolver === undefined) return exit;
        return add(Object.assign(new DoneNode(component, next, code.handler(resolver)), { exit }));
      }
      case 'dead_end':
        return add(new DeadEndNode(component, undefined));
      case 'from': {
        const flow = code.flow(name);
        const inner = { code: flow.code, labels: new Map(), from: component, prefix: [...scope.prefix, name] };
        return linkBody(flow.route, next, { ...scope, ...inner });
      }
      case 'plug_with': {
        const { plug, unplug } = code.plug(name);
        const end = add(new UnplugNode(component, next, unplug), '.unplug');
        const exit = (): Link => add(new UnplugNode(component, scope.exit(), unplug), '.exit');
        return add(
          new PlugNode(
            component,
            linkBody(component.body, end, { ...scope, plugDepth: scope.plugDepth + 1, exit }),
            plug,
          ),
        );
      }
      case 'tbd':
        return next;
    }
  }

  const top: Scope = { code, labels: new Map(), from: undefined, prefix: [], plugDepth: 0, exit: () => undefined };
  const start = linkBody(route, undefined, top);
  nodes.reverse().forEach((node, index) => (node.index = index));
  for (const [goto, { labels }] of gotos) {
    goto.target = labels.get(goto.component.to as string);
    for (const node of nodes.slice(goto.target?.index ?? Infinity, goto.index + 1)) node.inLoop = true;
  }
  const composers = nodes.filter((node) => node instanceof ComposerNode);
  const [uniqueName, uniqueMemoKey] = [numberRepeats(), numberRepeats()];
  for (const node of nodes) node.name = uniqueName(node.name);
  for (const composer of composers) {
    const name = memoNames.get(composer);
    if (name !== undefined) composer.memoKey = uniqueMemoKey(name);
  }
  const compensated = nodes.find(
    (node): node is StageNode => node instanceof StageNode && node.compensation !== undefined,
  );
  const children = nodes.filter((node) => node instanceof ChildNode);
  return { start, nodes, composers, hasLoop: nodes.some((node) => node.inLoop), compensated, children };
}

/** An inlined component is in the state of its `from`, whose `opts` override its own and whose `count` is its default. */
function inherit(component: Component, from: Component | undefined): Component {
  if (from === undefined) return component;
  const count = component.count === 1 && component.type !== 'composer' ? from.count : component.count;
  return { ...component, state: from.state, opts: { ...component.opts, ...from.opts }, count };
}

/** Says why a child cannot run `where`, if the route has one. */
export function refuseChild({ children: [child] }: LinkedRoute, where: string): string | undefined {
  return child && cannotRunChild(child.component.name, where);
}

/** Says why the route cannot run `where`, if it has a child or a stage with a compensation. */
export function refuseCompensation(route: LinkedRoute, where: string): string | undefined {
  const { compensated } = route;
  return refuseChild(route, where) ?? (compensated && cannotCompensate(compensated.component.name, where));
}
