import type { ComponentChildren, VNode } from 'preact';
import type { ErrorView, ExecutionView, TroubleView } from '../../views';
import { ErrorText } from '../parts/error-text';
import { RelativeTime, useNow } from '../parts/time';
import { useShell } from '../shell';
import { counted } from '../words';
import { DiscardDialog, placeOf, RetryDialog } from './mend-dialogs';

/** How long work may be due before the page says so. */
const PATIENCE = 10_000;

/** Why an execution does not go on, with the buttons that mend it. */
export function Attention({ execution }: { execution: ExecutionView }): VNode {
  const { trouble, failure, unreadable, awaitedVersion, dueAt, status, cancelReason } = execution;
  const buttons = <MendButtons execution={execution} />;
  return (
    <>
      {unreadable && (
        <Notice tone="bad" title="The workflow as it is today cannot open this execution" error={unreadable} />
      )}
      {failure ? (
        <Notice tone="bad" title={`Failed at ${failure.component}`} error={failure}>
          {buttons}
        </Notice>
      ) : trouble ? (
        <Notice tone={trouble.retryAt === null ? 'bad' : 'warning'} title={troubleTitle(trouble)} error={trouble.error}>
          {buttons}
        </Notice>
      ) : (
        awaitedVersion !== undefined && (
          <Notice
            tone="warning"
            title={`The next event waits for a worker that has version ${awaitedVersion} of the workflow`}
          >
            {buttons}
          </Notice>
        )
      )}
      {awaitedVersion === undefined && dueAt !== undefined && <NoWorker dueAt={dueAt} />}
      {status === 'cancelled' && (
        <Notice tone="plain" title={cancelReason ? `Cancelled: ${cancelReason}` : 'Cancelled'} />
      )}
    </>
  );
}

function troubleTitle(trouble: TroubleView): ComponentChildren {
  const place = placeOf(trouble);
  const tries = trouble.attempts > 0 ? ` after ${counted(trouble.attempts, 'try', 'tries')}` : '';
  const { retryAt } = trouble;
  if (retryAt === null) return `Parked at ${place}${tries}`;
  return (
    <>
      Failing at {place}
      {tries}. The next is due <RelativeTime at={retryAt} />
    </>
  );
}

function NoWorker({ dueAt }: { dueAt: number }): VNode | null {
  if (useNow() - dueAt < PATIENCE) return null;
  const title = (
    <>
      Work was due <RelativeTime at={dueAt} />, and no worker has taken it
    </>
  );
  return (
    <Notice tone="warning" title={title}>
      <p class="faint">Either all workers are busy, or none runs this workflow.</p>
    </Notice>
  );
}

function Notice(props: {
  tone: string;
  title: ComponentChildren;
  error?: ErrorView;
  children?: ComponentChildren;
}): VNode {
  return (
    <section class={`notice ${props.tone}`}>
      <div>
        <h2>{props.title}</h2>
        {props.error && <ErrorText error={props.error} />}
      </div>
      {props.children}
    </section>
  );
}

function MendButtons({ execution }: { execution: ExecutionView }): VNode | null {
  const { session, ask } = useShell();
  if (!session.canAct) return null;
  return (
    <div class="buttons">
      {execution.canDiscard && (
        <button onClick={() => void ask((onClose) => <DiscardDialog execution={execution} onClose={onClose} />)}>
          Discard
        </button>
      )}
      {execution.canRetry && (
        <button
          class="primary"
          onClick={() => void ask((onClose) => <RetryDialog execution={execution} onClose={onClose} />)}
        >
          Retry
        </button>
      )}
    </div>
  );
}
