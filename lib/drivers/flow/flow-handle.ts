import type { StreamOptions } from '../../pipeline/stream-reader';
import type { Duration } from '../../values/duration';

/** What handlers of a flow's calls and streams read as `step.tenantId` and `step.meta`. */
export interface FlowOptions {
  /** Default: the engine's, else the empty string. */
  readonly tenantId?: string;
  readonly meta?: Readonly<Record<string, unknown>>;
}

/** The options of a flow's `call` and `callAll`. */
export interface CallOptions extends Pick<StreamOptions, 'signal'> {
  /**
   * How long the route may take, on the engine's clock. Then `step.signal` aborts, and the call rejects with `timeout`.
   * A route with compensations first waits for its running stages and undoes them. The writes after the route are not
   * timed.
   */
  readonly timeout?: Duration;
}

/** A flow, linked and ready. Its calls and streams share services and nothing else. */
export interface FlowHandle<Input = unknown, Output = unknown> {
  /** Gives the one packet that comes out, or `undefined` for none. Several, or a failure, reject. */
  readonly call: (packet: Input, options?: CallOptions) => Promise<Output | undefined>;
  /**
   * Like `call`, but gives every packet that comes out, in order.
   *
   * @example
   * const words = await engine.flow(SplitWords).callAll('one two three', { timeout: '5s' });
   */
  readonly callAll: (packet: Input, options?: CallOptions) => Promise<Output[]>;
  /**
   * Reads `input` no faster than the results are read. Leaving the loop early closes `input`. A Node stream is
   * destroyed, and a web stream is cancelled. To give options inside Node's `pipeline`, pass its signal on: `(source, {
   * signal }) => flow.stream(source, { signal, onError })`.
   */
  readonly stream: (
    input: Iterable<Input> | AsyncIterable<Input>,
    options?: StreamOptions,
  ) => AsyncIterableIterator<Output>;
}

/** A flow of `engine.sync`. */
export interface SyncFlowHandle<Input = unknown, Output = unknown> {
  readonly call: (packet: Input) => Output | undefined;
  readonly callAll: (packet: Input) => Output[];
  readonly stream: (input: Iterable<Input>, options?: StreamOptions) => IterableIterator<Output>;
}
