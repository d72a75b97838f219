import { isThenable } from '../async/maybe-promise';
import type { WorkflowError } from '../errors/workflow-error';
import { unexpectedPromise } from '../handler/handler';
import type { Host } from './host';
import type { LinkedRoute } from './link-route';
import { Run } from './run';
import { IterableSource } from './source';
import type { Token } from './token';

/** The options of a flow's `stream`. */
export interface StreamOptions {
  /** Ends the stream, which then throws the signal's reason. */
  readonly signal?: AbortSignal;
  /** With `false`, packets come out, and reach composers, as they are ready. Default true. */
  readonly ordered?: boolean;
  /** Gets each failed packet's error, in that packet's place in the order, and the stream goes on. Throw to end it. */
  readonly onError?: (error: WorkflowError) => unknown;
}

const FINISHED: IteratorResult<unknown> = Object.freeze({ done: true, value: undefined });

/** Takes the results of a run over an iterable one at a time, and sees to failures, aborts and closing. */
export class StreamReader {
  /** Called when a `take` that gave nothing is worth trying again. */
  onWake: (() => void) | undefined = undefined;

  private readonly source: IterableSource;
  private readonly run: Run;
  private state: 'new' | 'open' | 'closed' = 'new';
  /** Whether an `onError` or the closing of the input is being waited for. */
  private isHeld = false;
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
    while (!this.isHeld) {
      if (this.state === 'closed') return this.finish();
      const token = this.run.poll(true);
      if (token?.state === 'out') return { done: false, value: token.packet };
      if (token !== undefined) this.handleFailure(token);
      else if (this.run.isOver) this.end();
      else if (this.state === 'open') break;
    }
    return undefined;
  }

  /** Lets packets in hand move on while the reader is busy elsewhere. */
  workAhead(): void {
    this.run.poll(false);
  }

  /** Abandons what is in hand and closes the input. `failure` is what the next `take` throws. */
  close(failure?: { readonly thrown: unknown }): void {
    if (this.state === 'closed') return;
    this.failure = failure;
    this.end();
    this.run.stop(failure?.thrown);
    this.hold(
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
    this.isHeld = false;
    this.close({ thrown: this.options.signal?.reason });
    // Later, since a handler may be the one that aborts, and a run cannot be polled from inside a poll.
    queueMicrotask(() => this.onWake?.());
  };

  private handleFailure({ state, packet }: Token): void {
    const { onError } = this.options;
    if (state === 'failed') this.report(packet as WorkflowError);
    if (state !== 'failed' || onError === undefined) return this.close({ thrown: packet });
    this.hold(
      () => onError(packet as WorkflowError),
      (thrown) => this.close({ thrown }),
    );
  }

  private hold(work: () => unknown, failed: (thrown: unknown) => void): void {
    try {
      const result = work();
      if (!isThenable(result)) return;
      if (this.host.sync) throw unexpectedPromise('option', 'onError', result);
      this.isHeld = true;
      const release = (then?: () => void): void => {
        this.isHeld = false;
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
