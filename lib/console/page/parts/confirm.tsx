import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { ErrorView } from '../../views';
import { Failure } from '../server';
import { ErrorText } from './error-text';

export interface DialogProps {
  /** Gets what to tell the user, if something was done. */
  readonly onClose: (news?: string) => void;
}

interface ConfirmProps extends DialogProps {
  readonly title: string;
  /** The text of the button. */
  readonly verb: string;
  readonly isDestructive?: boolean;
  /** Gives what to tell the user. If it fails, the dialog stays open and says why. */
  readonly act: () => Promise<string>;
  /** Takes what it shows by itself out of an error. */
  readonly restOf?: (error: ErrorView) => ErrorView;
  /** Why the action can no longer be taken. */
  readonly obstacle?: string;
  readonly children: ComponentChildren;
}

/** Asks before an action. The browser's modal dialog keeps the focus inside, and gives it back. */
export function Confirm({ title, verb, isDestructive, act, restOf, obstacle, onClose, children }: ConfirmProps): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const news = useRef<string | undefined>(undefined);
  const [isBusy, setIsBusy] = useState(false);
  const [error, setError] = useState<ErrorView>();
  const id = useId();
  useLayoutEffect(() => dialog.current?.showModal(), []);
  useLayoutEffect(() => {
    const firstBad = error && dialog.current?.querySelector<HTMLElement>('[aria-invalid="true"]');
    firstBad?.focus();
    firstBad?.parentElement?.scrollIntoView({ block: 'nearest' });
  }, [error]);

  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    if (isBusy || obstacle) return;
    setIsBusy(true);
    setError(undefined);
    try {
      news.current = await act();
      dialog.current?.close();
    } catch (thrown) {
      setError(thrown instanceof Failure ? thrown.view : { code: 'failed', message: String(thrown) });
      setIsBusy(false);
    }
  }

  return (
    <dialog
      ref={dialog}
      aria-labelledby={id}
      onCancel={(event) => isBusy && event.preventDefault()}
      onClose={() => onClose(news.current)}
    >
      <form onSubmit={(event) => void submit(event)} noValidate>
        <h2 id={id}>{title}</h2>
        <div class="content">{children}</div>
        <div role="alert">
          {obstacle && !isBusy ? (
            <p class="obstacle">{obstacle}</p>
          ) : (
            error && <ErrorText error={restOf?.(error) ?? error} />
          )}
        </div>
        <footer>
          <button type="button" disabled={isBusy} onClick={() => dialog.current?.close()}>
            Go back
          </button>
          <button class={isDestructive ? 'destructive' : 'primary'} aria-disabled={isBusy || Boolean(obstacle)}>
            {verb}
          </button>
        </footer>
      </form>
    </dialog>
  );
}
