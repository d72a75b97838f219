import type { VNode } from 'preact';
import { stateAnchor } from '../../../diagram/anchors';
import type { ExecutionView } from '../../views';
import { addressOf } from '../address';
import { Attention } from '../execution/attention';
import { CancelDialog } from '../execution/mend-dialogs';
import { Invocations, Queue, Timers } from '../execution/pending-work';
import { Relatives } from '../execution/relatives';
import { SendDialog } from '../execution/send-dialog';
import { Timeline } from '../execution/timeline';
import { ValueTree } from '../execution/value-tree';
import { Diagram, type Mark, type Marks } from '../parts/diagram';
import { Badge, Card, PageHeading, StateNames } from '../parts/layout';
import { Loaded } from '../parts/loaded';
import { RelativeTime } from '../parts/time';
import { useLiveExecution } from '../server';
import { useShell } from '../shell';
import { counted } from '../words';

export function ExecutionPage({ query }: { query: Record<string, string> }): VNode {
  const { workflow = '', tenant = '', id = '' } = query;
  const live = useLiveExecution({ workflow, tenant, id });
  const { view } = live;
  return (
    <>
      <PageHeading
        title={id}
        trail={[
          ['Workflows', './'],
          [workflow, addressOf('workflow', { workflow })],
        ]}
        badge={view && <Badge status={view.status} />}
        facts={view && <Facts execution={view} />}
      >
        {view && <Actions execution={view} />}
      </PageHeading>
      <Loaded of={live}>{(execution) => <Details execution={execution} query={query} />}</Loaded>
    </>
  );
}

function Facts({ execution }: { execution: ExecutionView }): VNode {
  const { workflow, tenant, leaves, startedAt, updatedAt } = execution;
  return (
    <>
      <span>
        Tenant <a href={addressOf('workflow', { workflow, tenant })}>{tenant}</a>
      </span>
      {leaves.length > 0 && (
        <span>
          In <StateNames states={leaves} />
        </span>
      )}
      <span>
        Started <RelativeTime at={startedAt} />
      </span>
      <span>
        Updated <RelativeTime at={updatedAt} />
      </span>
    </>
  );
}

function Actions({ execution }: { execution: ExecutionView }): VNode | null {
  const { session, ask } = useShell();
  if (!session.canAct || execution.done) return null;
  return (
    <div class="buttons">
      <button onClick={() => void ask((onClose) => <CancelDialog execution={execution} onClose={onClose} />)}>
        Cancel execution
      </button>
      {execution.events.length > 0 && (
        <button
          class="primary"
          onClick={() => void ask((onClose) => <SendDialog execution={execution} onClose={onClose} />)}
        >
          Send event
        </button>
      )}
    </div>
  );
}

function Details({ execution, query }: { execution: ExecutionView; query: Record<string, string> }): VNode {
  const { workflow, revision, hasResult, unreadable, invocations } = execution;
  return (
    <div class="stack">
      <Attention execution={execution} />
      <div class="columns">
        <div class="stack">
          <Diagram workflow={workflow} marks={marksOf(execution)} />
          <Timeline execution={execution} before={query.before} />
        </div>
        <div class="stack">
          <Invocations execution={execution} />
          {invocations.some(({ packets }) => packets.length > 0) && (
            <Card title="Packets">
              <ValueTree execution={execution} of="packets" revision={JSON.stringify(invocations)} />
            </Card>
          )}
          <Timers execution={execution} />
          <Queue execution={execution} />
          {hasResult && (
            <Card title="Result">
              <ValueTree execution={execution} of="result" revision={revision} />
            </Card>
          )}
          <Card title="Context" tools={unreadable && <span class="faint">as stored, in JSON</span>}>
            <ValueTree execution={execution} of="context" revision={revision} />
          </Card>
          <Relatives execution={execution} after={query.children} />
        </div>
      </div>
    </div>
  );
}

function marksOf({ states, invocations, failure }: ExecutionView): Marks {
  const marks = new Map<string, Mark>(
    states.map((state) => [stateAnchor(state), { label: `${state}: active`, tone: 'current' }]),
  );
  for (const { packets, stages } of invocations) {
    for (const { component, anchor, count: here } of packets) {
      if (anchor === undefined) continue;
      // All components of an included flow share its box.
      const count = here + (marks.get(anchor)?.count ?? 0);
      const isFailing = stages.some((stage) => stage.anchor === anchor && stage.error !== undefined);
      const label = `${component}: ${counted(count, 'packet')}${isFailing ? ', failing' : ''}`;
      marks.set(anchor, { label, count, tone: isFailing ? 'stuck' : 'current' });
    }
  }
  if (failure?.anchor !== undefined && !marks.has(failure.anchor))
    marks.set(failure.anchor, { label: `${failure.component}: failed`, tone: 'stuck' });
  return marks;
}
