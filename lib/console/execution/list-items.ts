import type { Outline } from '../../durable/detail-store';
import { readStandings } from '../../durable/operations/read-standings';
import { errorOfStanding } from '../../durable/operations/standing';
import type { RunnerContext } from '../../durable/runner-context';
import type { ListItem } from '../views';
import { errorViewOf } from './error-views';

export const PAGE_SIZE = 25;

/** In the order of the rows. */
export async function listItemsOf(runner: RunnerContext, rows: readonly Outline[]): Promise<ListItem[]> {
  const items: ListItem[] = [];
  for (const [index, standing] of (await readStandings(runner.store, rows)).entries()) {
    const row = rows[index] as Outline;
    const { workflow, tenantId: tenant, executionId: id, id: serial, revision } = row;
    const { status, queued, updatedAt } = standing;
    const [states, cause] = [leavesAmong(runner, workflow, standing.states), errorOfStanding(standing)];
    const error = cause && (await errorViewOf(runner, row, cause)).message;
    items.push({ workflow, tenant, id, serial, revision, status, states, queued, updatedAt, error });
  }
  return items;
}

/** A state that today's definition lacks counts as a leaf. */
function leavesAmong({ core, definitions }: RunnerContext, workflow: string, names: readonly string[]): string[] {
  const { states } = core.linker.compile(definitions.get(workflow)).chart;
  const parents = new Set(names.map((name) => states.get(name)?.parent?.name));
  return names.filter((name) => !parents.has(name));
}
