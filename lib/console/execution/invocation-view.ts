import type { Component } from '../../compiler/component';
import { componentAnchor } from '../../diagram/anchors';
import type { InvocationRow } from '../../durable/invocation-rows';
import { BEGUN_BATCH, type Position, type StoredCall } from '../../durable/invocation/position';
import type { InvocationSummary } from '../../durable/invocation/summary';
import type { RunnerContext } from '../../durable/runner-context';
import type { InvocationView, StageView } from '../views';
import type { ErrorViewer } from './error-views';
import type { Opened } from './open-execution';
import { ValueNode } from './value-node';

const MOST_STAGES = 50;
const LONGEST_PROGRESS = 2000;

export async function invocationView(
  runner: RunnerContext,
  { target, content }: Opened,
  row: InvocationRow,
  { id, status, stages, progress }: InvocationSummary,
  viewOfError: ErrorViewer,
): Promise<InvocationView> {
  const workflow = runner.core.linker.compile(target.definition);
  // A migration may have renamed the state.
  const { state, index } = content.snapshot?.invocations.find((each) => each.id === id) ?? row;
  const route = state === null ? workflow.ir.route : workflow.chart.states.get(state)?.ir.invoke?.[index]?.route;
  const nodes = runner.core.linker.programFor(workflow).routeOf({ id, state, index })?.nodes ?? [];
  const includedFlows = includedFlowsOf(route ?? []);
  const anchorOf = (name: string): string | undefined =>
    nodes.some((node) => node.name === name)
      ? componentAnchor(state, index, drawnNameOf(name, includedFlows))
      : undefined;

  const counts = await countPackets(runner, row);
  // An error has the component's own name, without what tells one of its uses from another.
  const storedNameOf = (component: string): string =>
    counts.has(component)
      ? component
      : (nodes.find((node) => counts.has(node.name) && [node.component.name, node.handlerName].includes(component))
          ?.name ?? component);

  const isShown = row.progress !== null && row.progress.length <= LONGEST_PROGRESS;
  return {
    id,
    state,
    status,
    stages: stages.slice(0, MOST_STAGES).map(({ component, attempt, error, retryAt, child }): StageView => ({
      component,
      anchor: anchorOf(storedNameOf(component)),
      attempt,
      error: error && viewOfError(error),
      retryAt,
      child: child && { workflow: child.workflow, tenant: row.tenantId, id: child.executionId },
    })),
    packets: [...counts].map(([component, count]) => ({ component, anchor: anchorOf(component), count })),
    progress: isShown
      ? ValueNode.of(runner.checkpoints.conversions, progress, workflow.secrets.all).masked()
      : undefined,
  };
}

/** By the stored names of components. The position counts the packets of a fan-out, so none of them is read. */
async function countPackets({ store }: RunnerContext, row: InvocationRow): Promise<Map<string, number>> {
  const { components, tokens, toCompensate, failure } = JSON.parse(row.position) as Position;
  const isPastRoute = row.cancelled || failure !== undefined;
  const [nextUndone] =
    isPastRoute && toCompensate > 0 ? await store.invocations.lastPackets(row.id, BEGUN_BATCH, 1) : [];
  const standing =
    nextUndone !== undefined
      ? [{ at: (JSON.parse(nextUndone[2]) as StoredCall).at, count: 1 }]
      : tokens.filter(({ packet, child }) => packet && (!isPastRoute || row.trouble !== null || child));

  const counts = new Map<string, number>();
  for (const { at, count } of standing) {
    const name = at === null ? undefined : components[at];
    if (name !== undefined) counts.set(name, (counts.get(name) ?? 0) + count);
  }
  return counts;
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
