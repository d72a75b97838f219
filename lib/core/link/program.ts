import { routesOf } from '../../compiler/compile-microstep';
import type { Profile } from '../../definition/spec';
import type { Handler } from '../../handler/handler';
import { linkRoute, type LinkedRoute } from '../../pipeline/link-route';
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

  constructor(readonly code: WorkflowCode) {
    this.workflow = code.workflow;
    const { ir, chart } = code.workflow;
    this.handlers = chart.handlerNames.map((name) => code.handler(name));
    this.profile = ir.profile;
    this.hasBreakpoints = ir.breakpoints.length > 0;
    this.hasSecrets = code.workflow.secrets.all.length > 0;
    this.dropsSkipped = ir.dropSkipped !== undefined;
    this.route = linkRoute(ir.route, code);

    const routes = routesOf(ir.step);
    this.work = new Map(
      [...chart.working].map((state) => {
        const route = routes.get(state.name) ?? [];
        const actions = hookTasks(chart, "state's action", state.ir.action, { from: state.name, to: null }, state);
        return [state, { route: route.length > 0 ? linkRoute(route, code) : undefined, actions }];
      }),
    );
  }
}
