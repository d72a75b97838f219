import { isThenable } from '../async/maybe-promise';

/** What `Source.read` gives when no packets are left. */
export const END = Symbol('end of input');

export const FINISHED: IteratorResult<unknown> = Object.freeze({ done: true, value: undefined });

/** Where a run's packets come from. */
export interface Source {
  /** The next packet or `END`, at once or as a `Later`. May throw. */
  read(): unknown;
}

/** A packet, or `END`, that has yet to arrive. */
export class Later {
  constructor(readonly arrival: Promise<unknown>) {}
}

export class OnePacket implements Source {
  constructor(private packet: unknown) {}

  read(): unknown {
    const { packet } = this;
    this.packet = END;
    return packet;
  }
}

/** Reads an iterable as `for await` would, but without a promise per packet where the iterable needs none. */
export class IterableSource implements Source {
  private iterator: Iterator<unknown> | AsyncIterator<unknown> | undefined = undefined;
  private state: 'idle' | 'calling' | 'reading' | 'over' = 'idle';
  private readonly isAsync: boolean;

  constructor(
    private readonly input: Iterable<unknown> | AsyncIterable<unknown>,
    private readonly sync: boolean,
  ) {
    this.isAsync = !sync && Symbol.asyncIterator in Object(input);
  }

  read(): unknown {
    // If `next` throws, the state stays 'calling', so `close` leaves the iterator alone: it has closed itself.
    this.state = 'calling';
    const next = this.open().next();
    if (this.isAsync) {
      this.state = 'reading';
      return new Later(Promise.resolve(next).then(this.unwrap, this.endWithError));
    }
    const packet = this.unwrap(next as IteratorResult<unknown>);
    return !this.sync && isThenable(packet) ? new Later(Promise.resolve(packet)) : packet;
  }

  /** Tells the input that no more will be read. Gives what there is to wait for. */
  close(): unknown {
    const { state, iterator } = this;
    if (state === 'over') return undefined;
    if (state === 'calling') {
      // The input itself has aborted the stream, and a generator cannot be closed from inside.
      void Promise.resolve().then(() => this.state !== 'calling' && this.closeQuietly());
      return undefined;
    }
    this.state = 'over';
    if (state === 'idle' && iterator !== undefined) return iterator.return?.();
    // `return` waits for a read that may never end, and does nothing before the first, so a Node stream is told directly.
    (this.input as { destroy?: () => void }).destroy?.();
    Promise.resolve(this.open().return?.()).catch(() => undefined);
    return undefined;
  }

  private closeQuietly(): void {
    new Promise((resolve) => resolve(this.close())).catch(() => undefined);
  }

  private open(): Iterator<unknown> | AsyncIterator<unknown> {
    return (this.iterator ??= this.isAsync
      ? asyncIteratorOf(this.input as AsyncIterable<unknown>)
      : (this.input as Iterable<unknown>)[Symbol.iterator]());
  }

  private readonly unwrap = (result: IteratorResult<unknown>): unknown => {
    this.state = result.done ? 'over' : 'idle';
    return result.done ? END : result.value;
  };

  private readonly endWithError = (thrown: unknown): never => {
    this.state = 'over';
    throw thrown;
  };
}

/** A web stream's own iterator does not cancel it until the read under way has ended, which may be never. */
function asyncIteratorOf(input: AsyncIterable<unknown>): AsyncIterator<unknown> {
  const stream = input as ReadableStream<unknown>;
  // A stream with an iterator of its own may give other values than its reader does.
  const isWebStream = typeof stream.getReader === 'function' && stream[Symbol.asyncIterator] === stream.values;
  if (!isWebStream) return input[Symbol.asyncIterator]();

  const reader = stream.getReader();
  return {
    async next() {
      let result: IteratorResult<unknown> = FINISHED;
      try {
        return (result = (await reader.read()) as IteratorResult<unknown>);
      } finally {
        if (result.done) reader.releaseLock();
      }
    },
    return() {
      const cancelled = reader.cancel();
      reader.releaseLock();
      return cancelled.then(() => FINISHED);
    },
  };
}
