import type { VNode } from 'preact';
import type { WorkflowView } from '../../views';
import { addressOf } from '../address';
import { Empty, PageHeading } from '../parts/layout';
import { Loaded } from '../parts/loaded';
import { useView } from '../server';
import { numberText } from '../words';

const STATUSES = ['running', 'parked', 'finished'] as const;

export function WorkflowsPage(): VNode {
  const workflows = useView<WorkflowView[]>('workflows', {}, { every: 3000 });
  return (
    <>
      <PageHeading title="Workflows" />
      <Loaded of={workflows}>
        {(all) =>
          all.length === 0 ? (
            <Empty title="There are no workflows.">The console shows those that its runner was opened with.</Empty>
          ) : (
            <>
              <Totals workflows={all} />
              <WorkflowTable workflows={all} />
            </>
          )
        }
      </Loaded>
    </>
  );
}

function Totals({ workflows }: { workflows: readonly WorkflowView[] }): VNode {
  const [running = 0, parked = 0, finished = 0] = STATUSES.map((status) =>
    workflows.reduce((sum, workflow) => sum + workflow[status], 0),
  );
  return (
    <div class="totals">
      <div class="card">
        Running <b>{numberText(running)}</b>
      </div>
      <a class={parked > 0 ? 'card attention' : 'card'} href={addressOf('parked')}>
        Parked <b>{numberText(parked)}</b>
      </a>
      <div class="card">
        Finished <b>{numberText(finished)}</b>
      </div>
    </div>
  );
}

function WorkflowTable({ workflows }: { workflows: readonly WorkflowView[] }): VNode {
  return (
    <div class="card scrolls">
      <table class="workflows">
        <thead>
          <tr>
            <th>Workflow</th>
            <th class="kind">Kind</th>
            <th class="share" aria-label="Shares" />
            <th class="number">Running</th>
            <th class="number">Parked</th>
            <th class="number">Finished</th>
          </tr>
        </thead>
        <tbody>
          {workflows.map((workflow) => (
            <tr key={workflow.id}>
              <td>
                <a class="name" href={addressOf('workflow', { workflow: workflow.id })}>
                  {workflow.id}
                </a>
              </td>
              <td class="kind faint">{kindOf(workflow)}</td>
              <td class="share">
                <div aria-hidden="true">
                  {STATUSES.map(
                    (status) => workflow[status] > 0 && <span class={status} style={{ flexGrow: workflow[status] }} />,
                  )}
                </div>
              </td>
              {STATUSES.map((status) => (
                <td class={`number ${workflow[status] === 0 ? 'faint' : status}`}>{numberText(workflow[status])}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function kindOf({ profile, version }: WorkflowView): string {
  return `${profile === 'stepwise' ? 'wizard' : profile === 'flow' ? 'flow' : 'machine'}, version ${version}`;
}
