import { readStandings } from '../../durable/operations/read-standings';
import type { Standing } from '../../durable/operations/standing';
import type { ErrorRecord } from '../../durable/records/log-entry';
import type { RunnerContext } from '../../durable/runner-context';
import type { ExecutionKey, OverviewRow } from '../../durable/store';
import type { Definition } from '../../dsl/workflow';
import { errorViewer, plainErrorView } from '../execution/error-views';
import { openExecution } from '../execution/open-execution';
import { HttpError } from '../http-error';
import type { ErrorView, ListItem } from '../views';

export const PAGE_SIZE = 25;

/** In the order of the rows. */
export async function listItemsOf(runner: RunnerContext, rows: readonly OverviewRow[]): Promise<ListItem[]> {
  const items: ListItem[] = [];
  for (const [index, standing] of (await readStandings(runner.store, rows)).entries()) {
    const row = rows[index] as OverviewRow;
    const { workflow, tenantId: tenant, executionId: id } = row;
    const { status, queued, updatedAt } = standing;
    const [states, cause] = [leavesAmong(runner, workflow, standing.states), causeOf(standing)];
    const error = cause && (await errorViewOf(runner, row, cause)).message;
    items.push({ workflow, tenant, id, status, states, queued, updatedAt, error });
  }
  return items;
}

/** Hides what the execution's own page hides. That opens the execution, so it is done only if its workflow has secrets. */
export async function errorViewOf(
  runner: RunnerContext,
  { tenantId, workflow, executionId }: ExecutionKey,
  error: ErrorRecord,
): Promise<ErrorView> {
  const definition = runner.definitions.get(workflow) as Definition;
  if (runner.core.linker.compile(definition).secrets.all.length === 0) return plainErrorView(error);
  try {
    const opened = await openExecution(runner, { key: { tenantId, workflow, executionId }, definition });
    return (await errorViewer(runner, opened))(error);
  } catch (thrown) {
    if (thrown instanceof HttpError) return { code: error.code, message: 'The execution has just been removed.' };
    throw thrown;
  }
}

/** A state that today's definition lacks counts as a leaf. */
function leavesAmong({ core, definitions }: RunnerContext, workflow: string, names: readonly string[]): string[] {
  const { states } = core.linker.compile(definitions.get(workflow)).chart;
  const parents = new Set(names.map((name) => states.get(name)?.parent?.name));
  return names.filter((name) => !parents.has(name));
}

/** Why it is failed, parked or retrying. */
export function causeOf({ trouble, failure, invocations = [] }: Standing): ErrorRecord | undefined {
  const stages = invocations.flatMap((each) => each.stages);
  const parked = trouble?.retryAt === null ? trouble : invocations.find(({ status }) => status === 'parked')?.stages[0];
  return failure ?? parked?.error ?? trouble?.error ?? stages.find(({ error }) => error)?.error;
}
