import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ExecutionView, SeenExecution } from '../../views';
import { nameOf } from '../address';
import { Confirm, type DialogProps } from '../parts/confirm';
import { post } from '../server';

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
  const { serial, revision, trouble } = execution;
  const discard = (): Promise<string> =>
    post('discard', nameOf(execution), { serial, revision }).then(() => 'Discarded.');
  return (
    <Confirm
      title={`Discard ${trouble?.name ?? 'the next event'}?`}
      verb="Discard"
      isDestructive
      act={discard}
      onClose={onClose}
    >
      <p>
        {trouble?.kind === 'invocation'
          ? 'A compensation that is stuck is skipped. A stage that is stuck ends its invocation, and what came before it is compensated.'
          : 'It will never be handled. The execution goes on with whatever waits behind it.'}{' '}
        You cannot undo this.
      </p>
    </Confirm>
  );
}

export function CancelDialog({ execution, onClose }: DialogProps & { execution: SeenExecution }): VNode {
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
      <label class="field">
        <span>
          Reason <span class="faint">optional</span>
        </span>
        <input value={reason} onInput={({ currentTarget }) => setReason(currentTarget.value)} />
      </label>
    </Confirm>
  );
}
