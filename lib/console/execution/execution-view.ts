import type { InvocationRow } from '../../durable/invocation-rows';
import type { InvocationSummary } from '../../durable/invocation/summary';
import { summaryOf } from '../../durable/operations/list-executions';
import { errorOfStanding, standingWith, type Standing } from '../../durable/operations/standing';
import { awaitingVersion, isStuckAtCompensation } from '../../durable/operations/unpark';
import { errorRecord } from '../../durable/records/log-entry';
import type { Trouble } from '../../durable/records/trouble';
import type { RunnerContext } from '../../durable/runner-context';
import { keptEventName } from '../../errors/error-text';
import type { ExecutionView, TroubleView } from '../views';
import { drawnRoute } from './drawn-route';
import { errorViewer, plainErrorView, type ErrorViewer } from './error-views';
import { eventViews } from './event-views';
import { invocationView } from './invocation-view';
import type { Content, Opened } from './open-execution';
import { entriesOf, headOf } from './stored-events';

const MOST_QUEUED = 20;
/** A message begins with its time and its event's name, so its payload need not be read. */
const MESSAGE_START = /^\{"at":([^,]+),"event":"((?:[^"\\]|\\u....|\\[^u]){0,200})/u;
const MESSAGE_START_LENGTH = 1300;

export async function executionView(runner: RunnerContext, opened: Opened): Promise<ExecutionView> {
  const { row, content } = opened;
  const { snapshot, unreadable, parent, halt } = content;
  const { tenantId: tenant } = row;
  const invocations = await runner.store.invocations.of([row.id]);
  const standing = standingWith(summaryOf(row, invocations), halt);
  const { status, done, trouble, failure } = standing;
  const [start] = await entriesOf(runner, row, 0, 1);
  const hasError = unreadable !== undefined || errorOfStanding(standing) !== undefined;
  const viewOfError = hasError ? await errorViewer(runner, opened) : plainErrorView;
  const isAwaiting = row.awaitedVersion !== null && awaitingVersion(row, await headOf(runner, row)) !== undefined;
  const queue = await queueOf(runner, opened);

  return {
    workflow: row.workflow,
    tenant,
    id: row.executionId,
    serial: row.id,
    revision: row.revision,
    status,
    done,
    states: snapshot?.configuration.states.map(({ name }) => name) ?? standing.states,
    leaves: content.leaves,
    startedAt: start?.at ?? row.updatedAt,
    updatedAt: row.updatedAt,
    runningSince: standing.runningSince,
    dueAt: dueAtOf(standing, queue, content, invocations),
    awaitedVersion: standing.awaitedVersion,
    trouble: trouble && troubleView(trouble, invocations, viewOfError),
    failure: failure && {
      ...viewOfError(failure),
      component: failure.component,
      anchor: failedAnchor(runner, opened, failure.component),
    },
    cancelReason: standing.cancelReason,
    unreadable: unreadable && viewOfError(errorRecord(unreadable)),
    timers: content.timers.map(({ state, deadline, cron }) => ({ state, deadline, cron })),
    queued: standing.queued,
    queue,
    invocations: await Promise.all(
      invocations.map((each, index) =>
        invocationView(runner, opened, each, standing.invocations?.[index] as InvocationSummary, viewOfError),
      ),
    ),
    parent: parent && { workflow: parent.workflow, tenant, id: parent.executionId },
    events: snapshot === undefined || done ? [] : eventViews(runner, snapshot),
    canRetry: trouble !== undefined,
    canDiscard: trouble !== undefined || isAwaiting,
    hasResult: content.lastResult !== undefined,
  };
}

function troubleView(trouble: Trouble, invocations: readonly InvocationRow[], viewOfError: ErrorViewer): TroubleView {
  const { event, timer, invocation, component, attempts, error, retryAt } = trouble;
  const parked = invocations.find(({ id }) => id === invocation);
  const kind =
    parked === undefined ? (timer ? 'timer' : 'event') : isStuckAtCompensation(parked) ? 'compensation' : 'invocation';
  return { kind, name: component || (timer?.state ?? event), attempts, error: viewOfError(error), retryAt };
}

/** Gives nothing if the flow uses the component more than once, since the failure does not say which use it was. */
function failedAnchor(runner: RunnerContext, { target }: Opened, component: string): string | undefined {
  const route = drawnRoute(runner, target, { id: '', state: null, index: 0 });
  const [use, ...others] = route.usesOf(component);
  return use === undefined || others.length > 0 ? undefined : route.anchorOf(use);
}

function dueAtOf(
  { trouble, runningSince, done }: Standing,
  queue: ExecutionView['queue'],
  { timers }: Content,
  invocations: readonly InvocationRow[],
): number | undefined {
  const next = [
    queue.find(({ isDeferred }) => !isDeferred)?.at,
    ...(done ? [] : timers).map(({ deadline }) => deadline),
  ];
  // An event or a timer that has failed holds back those behind it.
  const ofQueue = trouble === undefined || trouble.invocation !== undefined ? next : [trouble.retryAt];
  const times = [
    ...(runningSince === undefined ? ofQueue : []),
    ...invocations.map(({ owner, dueAt }) => (owner === null ? dueAt : null)),
  ].filter((time) => typeof time === 'number');
  return times.length === 0 ? undefined : Math.min(...times);
}

/** Names and times only, since these payloads keep their secrets. */
async function queueOf({ store }: RunnerContext, { row, content }: Opened): Promise<ExecutionView['queue']> {
  const messages = row.queued > row.handled ? await store.details.queue(row.id, MOST_QUEUED, MESSAGE_START_LENGTH) : [];
  const queued = messages.map((message) => {
    const [, at = row.updatedAt, name = ''] = MESSAGE_START.exec(message) ?? [];
    return { event: JSON.parse(`"${name}"`) as string, at: Number(at), isDeferred: false };
  });
  const deferred = content.deferred.slice(0, MOST_QUEUED);
  return [...queued, ...deferred.map(({ event, at }) => ({ event: keptEventName(event), at, isDeferred: true }))];
}
