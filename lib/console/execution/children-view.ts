import type { Outline } from '../../durable/detail-store';
import type { RunnerContext, Target } from '../../durable/runner-context';
import { summaryOf } from '../../durable/operations/list-executions';
import { standingWith } from '../../durable/operations/standing';
import { HttpError } from '../http-error';
import type { Visit } from '../route';
import { causeOf } from '../routes/list-items';
import type { ListItem, ListView } from '../views';
import { errorViewer } from './error-views';
import { openExecution, outlineOf } from './open-execution';
import { wholeNumber } from './parameters';

const PAGE = 25;

/** In the order of their starts. A child is of its parent's tenant. */
export async function childrenView(visit: Visit, target: Target): Promise<ListView> {
  const { runner } = visit;
  const { id } = await outlineOf(runner, target);
  const found = await runner.store.details.children(id, wholeNumber(visit, 'after') ?? 0, PAGE + 1);
  const page = found.slice(0, PAGE);
  const items: ListItem[] = [];
  for (const child of page) items.push(...(await itemOf(runner, child)));
  return found.length > PAGE ? { items, next: String(page.at(-1)?.id) } : { items };
}

/** Gives none for a child that has no page to lead to: the runner lacks its workflow, or it has just been removed. */
async function itemOf(runner: RunnerContext, { workflow, tenantId, executionId }: Outline): Promise<ListItem[]> {
  const definition = runner.definitions.get(workflow);
  if (definition === undefined) return [];
  const opened = await openExecution(runner, { key: { workflow, tenantId, executionId }, definition }).catch(
    (thrown: unknown) => {
      if (!(thrown instanceof HttpError)) throw thrown;
    },
  );
  if (opened === undefined) return [];
  const { row, content } = opened;
  const summary = summaryOf(row, await runner.store.invocations.of([row.id]));
  const standing = standingWith(summary, content.halt);
  const { status, queued, updatedAt } = standing;
  const cause = causeOf(standing);
  const error = cause && (await errorViewer(runner, opened))(cause).message;
  return [{ workflow, tenant: tenantId, id: executionId, status, states: content.leaves, queued, updatedAt, error }];
}
