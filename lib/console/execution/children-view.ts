import type { Target } from '../../durable/runner-context';
import { wholeNumber } from '../parameters';
import type { Visit } from '../route';
import type { ListView } from '../views';
import { listItemsOf, PAGE_SIZE } from './list-items';
import { outlineOf } from './open-execution';

/** In the order of their starts. It leaves out a child whose workflow the runner lacks, which has no page to lead to. */
export async function childrenView(visit: Visit, target: Target): Promise<ListView> {
  const { runner } = visit;
  const parent = await outlineOf(runner, target);
  const found = await runner.store.details.children(parent, wholeNumber(visit, 'after') ?? 0, PAGE_SIZE + 1);
  const page = found.slice(0, PAGE_SIZE);
  const items = await listItemsOf(
    runner,
    page.filter(({ workflow }) => runner.definitions.has(workflow)),
  );
  return { items, next: found.length > PAGE_SIZE ? String(page.at(-1)?.id) : undefined };
}
