import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ExecutionView, SeenExecution, TroubleView } from '../../views';
import { nameOf } from '../address';
import { Confirm, type DialogProps } from '../parts/confirm';
import { post } from '../server';

export function placeOf({ kind, name }: TroubleView): string {
  if (kind === 'invocation') return name;
  return kind === 'event' ? `the event ${name}` : `the ${kind} of ${name}`;
}

export function RetryDialog({
  execution,
  parkedOnly,
  onClose,
}: DialogProps & { execution: SeenExecution; parkedOnly?: boolean }): VNode {
  const { id, serial, revision } = execution;
  const retry = (): Promise<string> =>
    post('retry', nameOf(execution), { serial, revision, parkedOnly }).then(() => `Retried ${id}.`);
  return (
    <Confirm title={`Retry ${id}?`} verb="Retry" act={retry} onClose={onClose}>
      <p>The work that failed gets a fresh set of attempts, on the next free worker.</p>
    </Confirm>
  );
}

export function DiscardDialog({ execution, onClose }: DialogProps & { execution: ExecutionView }): VNode {
  const { serial, revision } = execution;
  const [title, consequence, caution] = discardTexts(execution);
  const discard = (): Promise<string> =>
    post('discard', nameOf(execution), { serial, revision }).then(() => 'Discarded.');
  return (
    <Confirm title={title} verb="Discard" isDestructive act={discard} onClose={onClose}>
      <p>{consequence} You cannot undo this.</p>
      {caution && <p class="caution">{caution}</p>}
    </Confirm>
  );
}

function discardTexts({ trouble, invocations }: ExecutionView): [title: string, consequence: string, caution?: string] {
  if (trouble?.kind === 'compensation') {
    const caution = `What ${trouble.name} did is not undone. Undo it yourself, if it must be.`;
    return [`Skip the compensation of ${trouble.name}?`, 'The other compensations go on.', caution];
  }
  if (trouble?.kind !== 'invocation') {
    const consequence = 'It will never be handled. The execution goes on with whatever waits behind it.';
    return [`Discard ${trouble ? placeOf(trouble) : 'the next event'}?`, consequence];
  }
  const state = invocations.find(({ status }) => status === 'parked')?.state ?? null;
  const compensated = 'No further stage runs, and those that ran are compensated.';
  if (state === null) return ['Give up this flow?', `${compensated} The flow ends as failed.`];
  const caution = `Neither onDone nor onError runs. The execution stays in ${state} until an event or a timer moves it.`;
  return [`Give up the invocation of ${state}?`, compensated, caution];
}

export function CancelDialog({ execution, onClose }: DialogProps & { execution: ExecutionView }): VNode {
  const [reason, setReason] = useState('');
  const cancel = (): Promise<string> =>
    post('cancel', nameOf(execution), { serial: execution.serial, reason: reason || undefined }).then(
      () => `Cancelled ${execution.id}.`,
    );
  return (
    <Confirm title={`Cancel ${execution.id}?`} verb="Cancel execution" isDestructive act={cancel} onClose={onClose}>
      <p>
        It ends now, and no hook runs. Its timers and queue are dropped, and its invocations are compensated. You cannot
        undo this.
      </p>
      {execution.parent && (
        <p class="caution">
          It is a child of {execution.parent.id}. If that still waits for it, this counts there as a failed child.
        </p>
      )}
      <label class="field">
        <span>
          Reason <span class="faint">optional</span>
        </span>
        <input value={reason} onInput={({ currentTarget }) => setReason(currentTarget.value)} />
      </label>
    </Confirm>
  );
}
