import type { StreamOptions } from '../../pipeline/stream-reader';

/** What handlers of a flow's calls and streams read as `step.tenantId` and `step.meta`. */
export interface FlowOptions {
  /** Default: the engine's, else the empty string. */
  readonly tenantId?: string;
  readonly meta?: Readonly<Record<string, unknown>>;
}

/** A flow, linked and ready. Its calls and streams share services and nothing else. */
export interface FlowHandle<Input = unknown, Output = unknown> {
  /** Gives the one packet that comes out, or `undefined` for none. Several, or a failure, reject. */
  readonly call: (packet: Input, options?: Pick<StreamOptions, 'signal'>) => Promise<Output | undefined>;
  /** Reads `input` no faster than the results are read. Leaving the loop early closes `input`. */
  readonly stream: (
    input: Iterable<Input> | AsyncIterable<Input>,
    options?: StreamOptions,
  ) => AsyncIterableIterator<Output>;
}

/** A flow of `engine.sync`. */
export interface SyncFlowHandle<Input = unknown, Output = unknown> {
  readonly call: (packet: Input) => Output | undefined;
  readonly stream: (input: Iterable<Input>, options?: StreamOptions) => IterableIterator<Output>;
}
