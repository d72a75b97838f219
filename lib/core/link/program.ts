import type { Pending } from '../../async/maybe-promise';
import { CURRENT_STATE, routesOf, type PhaseName } from '../../compiler/compile-microstep';
import type { Ir } from '../../compiler/ir';
import type { Handler } from '../../handler/handler';
import { linkRoute, type LinkedRoute } from '../../pipeline/link-route';
import type { Chart } from '../../statechart/chart';
import type { StateNode } from '../../statechart/state-node';
import { hookTasks, type HookTask } from '../../statechart/tasks';
import { advance } from '../macrostep/advance';
import { recordBreakpoints } from '../macrostep/breakpoint';
import { contextMerge } from '../macrostep/context-merge';
import { entryAction } from '../macrostep/entry-action';
import { runFlowRoute, runStateWork } from '../macrostep/state-work';
import type { Turn } from '../macrostep/turn';
import type { CompiledWorkflow } from './compiled-workflow';
import type { WorkflowCode } from './workflow-code';

/** One component of the engine's step, linked. */
export type Phase = (turn: Turn) => Pending;

/** What a state does before a transition is chosen. */
export interface Work {
  readonly route: LinkedRoute | undefined;
  readonly actions: readonly HookTask[];
}

/** Each gives no phase where the workflow leaves it nothing to do. */
const PHASES: Readonly<Record<PhaseName, (ir: Ir, chart: Chart) => Phase | undefined>> = {
  contextMerge: ({ profile, events }) =>
    profile === 'stepwise' || events.some(({ payload }) => payload !== null) ? contextMerge : undefined,
  [CURRENT_STATE]: ({ profile }, { working }) =>
    profile === 'flow' ? runFlowRoute : working.size > 0 ? runStateWork : undefined,
  advance: ({ states }) => (states.length > 0 ? advance : undefined),
  entryAction: ({ states }) => (states.length > 0 ? entryAction : undefined),
  breakpoint: ({ breakpoints }) => (breakpoints.length > 0 ? recordBreakpoints : undefined),
  // All of a projection follows from the runtime, so it is made when `getState` asks for it.
  projection: () => undefined,
};

/** A workflow's IR turned into functions and tables, with one container's services. */
export class Program {
  readonly workflow: CompiledWorkflow;
  /** Guards and hooks, by the chart's slots. */
  readonly handlers: readonly Handler[];
  readonly phases: readonly Phase[];
  readonly work: ReadonlyMap<StateNode, Work>;
  /** A flow's route. */
  readonly route: LinkedRoute;

  constructor(readonly code: WorkflowCode) {
    this.workflow = code.workflow;
    const { ir, chart } = code.workflow;
    this.handlers = chart.handlerNames.map((name) => code.handler(name));
    this.phases = ir.step.flatMap(({ name }) => PHASES[name as PhaseName](ir, chart) ?? []);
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
