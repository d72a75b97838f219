import { routesOf } from '../../compiler/compile-microstep';
import type { Component } from '../../compiler/component';
import type { Profile } from '../../definition/spec';
import { DefinitionError } from '../../errors/definition-error';
import { problem } from '../../errors/problem';
import type { Invocation } from '../../execution/invocation';
import type { Handler } from '../../handler/handler';
import { linkRoute, refuseCompensation, type LinkedRoute } from '../../pipeline/link-route';
import type { ChildNode } from '../../pipeline/primitives/child';
import type { StateNode } from '../../statechart/state-node';
import { hookTasks, type HookTask } from '../../statechart/tasks';
import type { CompiledWorkflow } from './compiled-workflow';
import type { WorkflowCode } from './workflow-code';

/** What a state does before a transition is chosen. */
export interface Work {
  readonly route: LinkedRoute | undefined;
  readonly actions: readonly HookTask[];
}

/** A workflow's IR turned into functions and tables, with one container's services. */
export class Program {
  readonly workflow: CompiledWorkflow;
  /** Guards and hooks, by the chart's slots. */
  readonly handlers: readonly Handler[];
  readonly profile: Profile;
  readonly hasBreakpoints: boolean;
  readonly hasSecrets: boolean;
  readonly dropsSkipped: boolean;
  readonly work: ReadonlyMap<StateNode, Work>;
  /** A flow's route. */
  readonly route: LinkedRoute;
  /** The invoked routes, by the name of their state. */
  readonly invoked: ReadonlyMap<string, readonly LinkedRoute[]>;

  constructor(readonly code: WorkflowCode) {
    this.workflow = code.workflow;
    const { ir, chart } = code.workflow;
    this.handlers = chart.handlerNames.map((name) => code.handler(name));
    this.profile = ir.profile;
    this.hasBreakpoints = ir.breakpoints.length > 0;
    this.hasSecrets = code.workflow.secrets.all.length > 0;
    this.dropsSkipped = ir.dropSkipped !== undefined;
    this.route = linkRoute(ir.route, code);

    this.invoked = new Map(
      ir.states.flatMap(({ name, invoke }) =>
        invoke ? [[name, invoke.map(({ route }) => linkRoute(route, code))]] : [],
      ),
    );

    const routes = routesOf(ir.step);
    this.work = new Map(
      [...chart.working].map((state) => {
        const route = routes.get(state.name) ?? [];
        const actions = hookTasks(chart, "state's action", state.ir.action, { from: state.name, to: null }, state);
        return [state, { route: route.length > 0 ? linkStateRoute(state, route, code) : undefined, actions }];
      }),
    );
  }

  get children(): ChildNode[] {
    return [this.route, ...[...this.invoked.values()].flat()].flatMap(({ children }) => children);
  }

  routeOf({ state, index }: Invocation): LinkedRoute | undefined {
    return state === null ? this.route : this.invoked.get(state)?.[index];
  }
}

/** The spec's checks cannot see a compensation or a child that comes in through `from`. */
function linkStateRoute({ name }: StateNode, components: readonly Component[], code: WorkflowCode): LinkedRoute {
  const route = linkRoute(components, code);
  const refusal = refuseCompensation(route, "a state's own route");
  if (refusal === undefined) return route;
  throw new DefinitionError(code.workflow.label, [problem('bad_option', ['states', name, 'route'], refusal)]);
}
