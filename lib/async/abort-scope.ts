import { allowManyListeners } from '../platform/host';
import type { Clock } from './clock';

/** Whatever can give the `signal` of a step. */
export interface SignalSource {
  readonly signal: AbortSignal;
}

/** An abort signal that follows its parent's. It is made only when a handler reads it, since most never do. */
export class AbortScope implements SignalSource {
  private controller: AbortController | undefined = undefined;
  private aborted: { readonly reason: unknown } | undefined = undefined;
  private detach: (() => void) | undefined = undefined;

  constructor(private parent?: SignalSource) {}

  get signal(): AbortSignal {
    if (this.controller === undefined) {
      this.controller = new AbortController();
      const parent = this.parent?.signal;
      if (this.aborted !== undefined) this.controller.abort(this.aborted.reason);
      else if (parent?.aborted) this.abort(parent.reason);
      else if (parent !== undefined) this.follow(parent);
    }
    return this.controller.signal;
  }

  get isAborted(): boolean {
    return this.aborted !== undefined;
  }

  /** The signal, for use by any number of listeners. */
  get sharedSignal(): AbortSignal {
    return shared(this.signal);
  }

  /** Settles as `work` does, or rejects with the reason as soon as this aborts. The work is then left to itself. */
  race<T>(work: PromiseLike<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      Promise.resolve(work).finally(this.onAbort(reject)).then(resolve, reject);
    });
  }

  /** Calls `listener` once this aborts, or now if it has. Gives a function that stops listening. */
  onAbort(listener: (reason: unknown) => void): () => void {
    const signal = this.sharedSignal;
    const abort = (): void => listener(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    return () => signal.removeEventListener('abort', abort);
  }

  /** Resolves after `delay`, or as soon as this aborts. */
  async sleep(clock: Clock, delay: number): Promise<void> {
    let cancel: (() => void) | undefined;
    await this.race(new Promise<void>((resolve) => (cancel = clock.schedule(resolve, delay)))).catch(() => cancel?.());
  }

  abort(reason?: unknown): void {
    this.aborted ??= { reason };
    this.controller?.abort(reason);
    this.release();
  }

  /** Stops following the parent, which may live far longer. */
  release(): void {
    this.detach?.();
    this.detach = this.parent = undefined;
  }

  private follow(parent: AbortSignal): void {
    const abort = (): void => this.abort(parent.reason);
    shared(parent).addEventListener('abort', abort);
    this.detach = () => parent.removeEventListener('abort', abort);
  }
}

/** Each packet in progress may add a listener. That is no leak, so Node's warning is turned off. */
function shared(signal: AbortSignal): AbortSignal {
  allowManyListeners(signal);
  return signal;
}
