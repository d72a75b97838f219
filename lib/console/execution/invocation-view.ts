import type { InvocationRow } from '../../durable/invocation-rows';
import type { InvocationSummary } from '../../durable/invocation/summary';
import type { RunnerContext } from '../../durable/runner-context';
import type { InvocationView, StageView } from '../views';
import { drawnRoute } from './drawn-route';
import type { ErrorViewer } from './error-views';
import type { Opened } from './open-execution';
import { standingPackets } from './packets';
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
  // A migration may have renamed the state.
  const { state, index } = content.snapshot?.invocations.find((each) => each.id === id) ?? row;
  const route = drawnRoute(runner, target, { id, state, index });

  // The position counts the packets of a fan-out, so none of them is read.
  const counts = new Map<string, number>();
  for (const { component, count } of await standingPackets(runner, row))
    counts.set(component, (counts.get(component) ?? 0) + count);
  const storedNameOf = (component: string): string =>
    counts.has(component) ? component : (route.usesOf(component).find((name) => counts.has(name)) ?? component);

  const { secrets } = runner.core.linker.compile(target.definition);
  const isShown = row.progress !== null && row.progress.length <= LONGEST_PROGRESS;
  return {
    id,
    state,
    status,
    stages: stages.slice(0, MOST_STAGES).map(({ component, attempt, error, retryAt, child }): StageView => ({
      component,
      anchor: route.anchorOf(storedNameOf(component)),
      attempt,
      error: error && viewOfError(error),
      retryAt,
      child: child && { workflow: child.workflow, tenant: row.tenantId, id: child.executionId },
    })),
    packets: [...counts].map(([component, count]) => ({ component, anchor: route.anchorOf(component), count })),
    progress: isShown ? ValueNode.of(runner.checkpoints.conversions, progress, secrets.all).masked() : undefined,
  };
}
