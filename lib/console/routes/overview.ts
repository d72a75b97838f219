import type { Outline } from '../../durable/detail-store';
import { countsFrom } from '../../durable/operations/count-executions';
import { COUNTED_STATUSES } from '../../durable/overview-queries';
import { storableName } from '../../durable/storable-name';
import type { StoredCounts } from '../../durable/store';
import { countedStatesOf, workflowOf } from '../../durable/target';
import { inDocumentOrder } from '../../statechart/state-node';
import { listItemsOf, PAGE_SIZE } from '../execution/list-items';
import { badRequest } from '../http-error';
import { optional } from '../parameters';
import { admitted, definitionOf, type Routes, type Visit } from '../route';
import type { ListView, WorkflowView } from '../views';
import { cursorAt, readCursor, writeCursor } from './cursor';
import { diagramView } from './diagram';
import { parkedGroupView, parkedView } from './parked';
import { retryGroup } from './retry-group';
import { tenantsOf } from './scope';

const COUNTED_PER_MILLISECOND = 1000;

export const OVERVIEW_READS: Routes = {
  session: async ({ session }) => session,
  workflows: admitted((visit) => workflowViews(visit, [...visit.runner.definitions.keys()])),
  workflow: admitted(workflowView),
  diagram: diagramView,
  executions: admitted(listView),
  parked: admitted(parkedView),
  'parked-group': admitted(parkedGroupView),
};

export const OVERVIEW_ACTIONS: Routes = { 'retry-group': retryGroup };

async function workflowView(visit: Visit): Promise<WorkflowView> {
  return (await workflowViews(visit, [workflowOf(visit.runner, definitionOf(visit))]))[0] as WorkflowView;
}

async function workflowViews(visit: Visit, workflows: readonly string[]): Promise<WorkflowView[]> {
  const { runner } = visit;
  const scope = { tenants: tenantsOf(visit), workflows };
  const counts = await visit.summaries.get('counts', scope, () => runner.store.overview.count(scope), costOfCounts);
  return counts.map((stored, index) => {
    const definition = runner.definitions.get(workflows[index] as string);
    const { id, profile, version } = runner.core.linker.compile(definition).ir;
    const names = inDocumentOrder(countedStatesOf(runner, definition)).map(({ name }) => name);
    const { states, ...totals } = countsFrom(stored, names);
    const formerStates = [...states.keys()].slice(names.length);
    return { id, profile, version, ...totals, states: [...states], parkedIn: parkedByState(stored), formerStates };
  });
}

function parkedByState(stored: StoredCounts): WorkflowView['parkedIn'] {
  const byStates = stored.byStates.flatMap(([states, , parked]) =>
    parked > 0 ? [[states, parked, parked] as const] : [],
  );
  return [...countsFrom({ ...stored, byStates }, []).states];
}

function costOfCounts(counts: readonly StoredCounts[]): number {
  return counts.flatMap(({ byStates }) => byStates).reduce((sum, [, size]) => sum + size, 0) / COUNTED_PER_MILLISECOND;
}

async function listView(visit: Visit): Promise<ListView> {
  const { runner } = visit;
  const [definition, tenants] = [definitionOf(visit), tenantsOf(visit)];
  const [id, state, wanted] = [optional(visit, 'id'), optional(visit, 'state'), optional(visit, 'status')];
  const status = COUNTED_STATUSES.find((each) => each === wanted);
  if (status !== wanted) throw badRequest("'status' must be running, parked or finished.");
  // The state is not checked against the definition, since the counts also name those that only an older version had.
  const rows = await runner.store.overview.search({
    tenants,
    workflow: workflowOf(runner, definition),
    idPrefix: id && storableName('id', id),
    state,
    status,
    after: readCursor(optional(visit, 'after')),
    limit: PAGE_SIZE + 1,
  });
  const next = rows.length > PAGE_SIZE ? writeCursor(cursorAt(rows[PAGE_SIZE - 1] as Outline)) : undefined;
  return { items: await listItemsOf(runner, rows.slice(0, PAGE_SIZE)), next };
}
