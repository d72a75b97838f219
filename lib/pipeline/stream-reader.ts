import { isThenable } from '../async/maybe-promise';
import type { WorkflowError } from '../errors/workflow-error';
import { unexpectedPromise } from '../handler/handler';
import type { Host } from './host';
import type { LinkedRoute } from './link-route';
import type { Token } from './route-node';
import { Run } from './run';
import { FINISHED, IterableSource } from './source';

/** The options of a flow's `stream`. */
export interface StreamOptions {
  /** Ends the stream, which then throws the signal's reason. */
  readonly signal?: AbortSignal;
  /** With `false`, packets come out, and reach composers, as they are ready. Default true. */
  readonly ordered?: boolean;
  /** Gets each failed packet's error, in that packet's place in the order, and the stream goes on. Throw to end it. */
  readonly onError?: (error: WorkflowError) => unknown;
}

/** Takes the results of a run over an iterable one at a time, and handles failures, aborts and closing. */
export class StreamReader {
  /** Called when a `take` that gave nothing is worth trying again. */
  onWake: (() => void) | undefined = undefined;

  private readonly source: IterableSource;
  private readonly run: Run;
  private state: 'new' | 'open' | 'closed' = 'new';
  /** Whether an `onError` or the closing of the input is being waited for. */
  private isBlocked = false;
  private failure: { readonly thrown: unknown } | undefined = undefined;

  constructor(
    route: LinkedRoute,
    private readonly host: Host,
    input: Iterable<unknown> | AsyncIterable<unknown>,
    private readonly options: StreamOptions,
    private readonly report: (error: WorkflowError) => void,
  ) {
    this.source = new IterableSource(input, host.sync);
    this.run = new Run(route, host, this.source, options.ordered ?? true);
    this.run.failureEnds = options.onError === undefined;
    this.run.onWake = () => this.onWake?.();
  }

  /** The next result, or `undefined` when it has to be waited for. Throws what ended the stream, once. */
  take(): IteratorResult<unknown> | undefined {
    if (this.state === 'new') this.open();
    while (!this.isBlocked) {
      if (this.state === 'closed') return this.finish();
      const token = this.run.poll(true);
      if (token?.state === 'out') return { done: false, value: token.packet };
      if (token !== undefined) this.handleFailure(token);
      else if (this.run.isOver) this.end();
      else if (this.state === 'open') break;
    }
    return undefined;
  }

  /** Lets packets that were already read move on while the reader is busy elsewhere. */
  workAhead(): void {
    this.run.poll(false);
  }

  /** Abandons the packets in progress and closes the input. `failure` is what the next `take` throws. */
  close(failure?: { readonly thrown: unknown }): void {
    if (this.state === 'closed') return;
    this.failure = failure;
    this.end();
    this.run.stop(failure?.thrown);
    this.blockOn(
      () => this.source.close(),
      (thrown) => (this.failure ??= { thrown }),
    );
  }

  private open(): void {
    this.state = 'open';
    const { signal } = this.options;
    if (signal?.aborted) this.abort();
    else signal?.addEventListener('abort', this.abort);
  }

  private end(): void {
    this.state = 'closed';
    this.options.signal?.removeEventListener('abort', this.abort);
  }

  private finish(): IteratorResult<unknown> {
    const { failure } = this;
    this.failure = undefined;
    if (failure !== undefined) throw failure.thrown;
    return FINISHED;
  }

  private readonly abort = (): void => {
    this.isBlocked = false;
    this.close({ thrown: this.options.signal?.reason });
    // Later, since a handler may be the one that aborts, and a run cannot be polled from inside a poll.
    void Promise.resolve().then(() => this.onWake?.());
  };

  private handleFailure({ state, packet }: Token): void {
    const { onError } = this.options;
    if (state === 'failed') this.report(packet as WorkflowError);
    if (state !== 'failed' || onError === undefined) return this.close({ thrown: packet });
    this.blockOn(
      () => onError(packet as WorkflowError),
      (thrown) => this.close({ thrown }),
    );
  }

  /** Runs `work`. If it gives a promise, `take` gives nothing until that has settled. */
  private blockOn(work: () => unknown, failed: (thrown: unknown) => void): void {
    try {
      const result = work();
      if (!isThenable(result)) return;
      if (this.host.sync) throw unexpectedPromise('option', 'onError', result);
      this.isBlocked = true;
      const release = (then?: () => void): void => {
        this.isBlocked = false;
        then?.();
        this.onWake?.();
      };
      result.then(
        () => release(),
        (thrown) => release(() => failed(thrown)),
      );
    } catch (thrown) {
      failed(thrown);
    }
  }
}
