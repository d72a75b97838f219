import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { stateAnchor } from '../../../diagram/anchors';
import type { ListView, WorkflowView } from '../../views';
import { addressOf, navigate, type Query } from '../address';
import { Diagram, type Marks } from '../parts/diagram';
import { ExecutionTable } from '../parts/execution-table';
import { Card, Empty, PageHeading } from '../parts/layout';
import { Loaded } from '../parts/loaded';
import { Pager } from '../parts/pager';
import { useView } from '../server';
import { useShell } from '../shell';
import { counted, numberText } from '../words';
import { kindOf } from './workflows';

interface Filters {
  readonly workflow: string;
  readonly tenant?: string;
  readonly id?: string;
  readonly state?: string;
  readonly status?: string;
}

const REFRESH = { every: 2000 };

export function WorkflowPage({ query }: { query: Record<string, string> }): VNode {
  const { workflow = '', tenant, id, state, status, after } = query;
  const filters = { workflow, tenant, id, state, status };
  const counts = useView<WorkflowView>('workflow', { workflow, tenant }, REFRESH);
  const list = useView<ListView>('executions', { ...filters, after }, REFRESH);
  const isFiltered = Boolean(tenant || id || state || status);
  const isUnknown = counts.failure?.status === 404 && !tenant;

  return (
    <>
      <PageHeading title={workflow} trail={[['Workflows', './']]} facts={counts.view && kindOf(counts.view)} />
      {isUnknown ? (
        <Empty title="There is no such workflow." />
      ) : (
        <div class="stack">
          <FormerStates counts={counts.view} filters={filters} />
          <Diagram workflow={workflow} marks={marksOf(counts.view, filters)} hint={hintOf(counts.view)} />
          <Card title="Executions" tools={<StatusTabs counts={counts.view} filters={filters} />}>
            <Search filters={filters} />
            <Loaded of={list}>
              {({ items, next }) => (
                <>
                  {items.length > 0 ? (
                    <ExecutionTable items={items} />
                  ) : isFiltered ? (
                    <Empty title="No execution matches.">
                      <a href={addressOf('workflow', { workflow })}>Clear the filters</a>
                    </Empty>
                  ) : (
                    <Empty title="No executions yet.">They appear here as soon as they start.</Empty>
                  )}
                  <Pager
                    links={{
                      'First page': after && filtered(filters),
                      'Next page': next && filtered(filters, { after: next }),
                    }}
                  />
                </>
              )}
            </Loaded>
          </Card>
        </div>
      )}
    </>
  );
}

function filtered(filters: Filters, change: Query = {}): string {
  return addressOf('workflow', { ...filters, ...change });
}

function hintOf(counts: WorkflowView | undefined): string | undefined {
  if (!counts?.states.length) return undefined;
  return `Choose a state to list its executions${counts.parkedIn.length > 0 ? '. Red counts are parked.' : ''}`;
}

function marksOf(counts: WorkflowView | undefined, filters: Filters): Marks {
  const parkedIn = new Map(counts?.parkedIn);
  return new Map(
    counts?.states.map(([state, count]) => {
      const isChosen = state === filters.state;
      const address = filtered(filters, { state: isChosen ? undefined : state });
      const parked = parkedIn.get(state);
      const label = `${state}: ${counted(count, 'execution')}${parked ? `, ${numberText(parked)} parked` : ''}`;
      return [stateAnchor(state), { label, count, parked, address, tone: isChosen ? 'current' : undefined }];
    }),
  );
}

/** The diagram cannot show these. */
function FormerStates({ counts, filters }: { counts: WorkflowView | undefined; filters: Filters }): VNode | null {
  const former = counts?.states.filter(([state]) => counts.formerStates.includes(state)) ?? [];
  if (former.length === 0) return null;
  return (
    <section class="notice warning">
      <h2>Some executions are stored in states that the workflow no longer has</h2>
      {former.map(([state, count]) => (
        <a href={filtered(filters, { state })}>
          {state}: {counted(count, 'execution')}
        </a>
      ))}
    </section>
  );
}

function StatusTabs({ counts, filters }: { counts: WorkflowView | undefined; filters: Filters }): VNode {
  const tabs = [
    ['All', undefined, counts && counts.running + counts.parked + counts.finished],
    ['Running', 'running', counts?.running],
    ['Parked', 'parked', counts?.parked],
    ['Finished', 'finished', counts?.finished],
  ] as const;
  // The counts know nothing of these two filters.
  const showsCounts = !filters.state && !filters.id;
  return (
    <nav class="tabs" aria-label="Status">
      {tabs.map(([text, status, count]) => (
        <a href={filtered(filters, { status })} aria-current={status === filters.status && 'true'}>
          {text} {showsCounts && count !== undefined && <span class="faint">{numberText(count)}</span>}
        </a>
      ))}
    </nav>
  );
}

function Search({ filters }: { filters: Filters }): VNode {
  const { tenants } = useShell().session;
  const [tenant, setTenant] = useState(filters.tenant ?? '');
  const [id, setId] = useState(filters.id ?? '');
  useEffect(() => setTenant(filters.tenant ?? ''), [filters.tenant]);
  useEffect(() => setId(filters.id ?? ''), [filters.id]);

  // The state was chosen in the diagram, and its list may be below the window's edge.
  const form = useRef<HTMLFormElement>(null);
  useEffect(() => {
    if (filters.state) form.current?.scrollIntoView({ block: 'nearest' });
  }, [filters.state]);

  function search(event: Event): void {
    event.preventDefault();
    // A pasted name often brings a space along.
    navigate(filtered(filters, { tenant: tenant.trim(), id: id.trim() }));
  }
  return (
    <form ref={form} class="search" role="search" onSubmit={search}>
      <input
        type="search"
        aria-label="Tenant"
        placeholder="Tenant"
        list="tenants"
        value={tenant}
        onInput={({ currentTarget }) => setTenant(currentTarget.value)}
      />
      <datalist id="tenants">{tenants !== 'all' && tenants.map((each) => <option value={each} />)}</datalist>
      <input
        type="search"
        aria-label="Id"
        placeholder="Id, or how it begins"
        value={id}
        onInput={({ currentTarget }) => setId(currentTarget.value)}
      />
      <button>Search</button>
      {filters.state && (
        <a class="filter" href={filtered(filters, { state: undefined })} title="Remove this filter">
          In the state <b>{filters.state}</b> <span aria-hidden="true">×</span>
        </a>
      )}
    </form>
  );
}
