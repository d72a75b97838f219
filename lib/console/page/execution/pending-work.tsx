import type { VNode } from 'preact';
import type { ExecutionView, InvocationView, StageView } from '../../views';
import { executionAddress } from '../address';
import { Badge, Card } from '../parts/layout';
import { RelativeTime } from '../parts/time';
import { counted, numberText } from '../words';

const STAGES_SHOWN = 8;

export function Invocations({ execution }: { execution: ExecutionView }): VNode | null {
  if (execution.invocations.length === 0) return null;
  return (
    <Card title="Invocations">
      {execution.invocations.map((invocation) => (
        <Invocation key={invocation.id} invocation={invocation} />
      ))}
    </Card>
  );
}

function Invocation({ invocation }: { invocation: InvocationView }): VNode {
  const { state, status, stages, packets, progress } = invocation;
  const shown = groupAlike(stages).slice(0, STAGES_SHOWN);
  const others = totalOf(packets) - totalOf(shown);
  return (
    <ul class="rows">
      <li>
        <b>{state ?? 'The route'}</b>
        <Badge status={status} />
      </li>
      {shown.map(({ stage, count }) => (
        <Stage stage={stage} count={count} showsError={status !== 'parked'} />
      ))}
      {others > 0 && <li class="faint">{counted(others, shown.length > 0 ? 'more packet' : 'packet')}</li>}
      {progress !== undefined && <Progress value={progress} />}
    </ul>
  );
}

/** The packets of a fan-out that would read the same share one row. */
function groupAlike(stages: readonly StageView[]): { stage: StageView; count: number }[] {
  const groups = new Map<string, { stage: StageView; count: number }>();
  for (const stage of stages) {
    const key = JSON.stringify(stage);
    groups.set(key, { stage, count: (groups.get(key)?.count ?? 0) + 1 });
  }
  return [...groups.values()];
}

function totalOf(groups: readonly { count: number }[]): number {
  return groups.reduce((sum, { count }) => sum + count, 0);
}

function Stage({ stage, count, showsError }: { stage: StageView; count: number; showsError: boolean }): VNode {
  const { component, attempt, error, retryAt, child } = stage;
  return (
    <li>
      <span>{component}</span>
      {child ? (
        <a class="id" href={executionAddress(child)}>
          {child.id}
        </a>
      ) : (
        <span class="faint">
          {count > 1 && `${counted(count, 'packet')}, `}
          {attempt > 0 ? `try ${attempt}` : 'not begun'}
          {retryAt !== undefined && (
            <>
              , next <RelativeTime at={retryAt} />
            </>
          )}
        </span>
      )}
      {error && showsError && <p class="stage-error">{error.message}</p>}
    </li>
  );
}

/** Any JSON, with a bar where it plainly is a share: a number up to 1, or `{ done, total }`. */
function Progress({ value }: { value: unknown }): VNode {
  const { done, total, ...others } = Object(value) as Record<string, unknown>;
  const isCount = typeof done === 'number' && typeof total === 'number';
  const share = isCount ? done / total : value;
  const textOf = (each: unknown): string => (typeof each === 'string' ? each : JSON.stringify(each));
  const named = (members: object): string[] => Object.entries(members).map(([key, each]) => `${key} ${textOf(each)}`);
  const parts = isCount
    ? [`${numberText(done)} of ${numberText(total)}`, ...named(others)]
    : typeof value === 'object' && value !== null && !Array.isArray(value)
      ? named(value)
      : [textOf(value)];
  return (
    <li>
      <span>Progress</span>
      <span class="faint">{parts.join(', ')}</span>
      {typeof share === 'number' && share >= 0 && share <= 1 && <progress aria-label="Progress" value={share} />}
    </li>
  );
}

export function Timers({ execution }: { execution: ExecutionView }): VNode | null {
  if (execution.timers.length === 0) return null;
  return (
    <Card title="Timers">
      <ul class="rows">
        {execution.timers.map(({ state, deadline, cron }) => (
          <li>
            <span>
              {state} {cron && <code>{cron}</code>}
            </span>
            <span class="faint">
              due <RelativeTime at={deadline} />
            </span>
          </li>
        ))}
      </ul>
    </Card>
  );
}

export function Queue({ execution }: { execution: ExecutionView }): VNode | null {
  const { queue, queued, runningSince } = execution;
  if (queue.length === 0 && runningSince === undefined) return null;
  const others = queued - queue.filter(({ isDeferred }) => !isDeferred).length;
  return (
    <Card title="Queue">
      <ul class="rows">
        {runningSince !== undefined && (
          <li class="faint">
            <span>
              A worker began <RelativeTime at={runningSince} />
            </span>
          </li>
        )}
        {queue.map(({ event, at, isDeferred }) => (
          <li>
            <span>{event}</span>
            <span class="faint">
              {isDeferred ? 'deferred' : 'queued'} <RelativeTime at={at} />
            </span>
          </li>
        ))}
        {others > 0 && <li class="faint">{numberText(others)} more</li>}
      </ul>
    </Card>
  );
}
