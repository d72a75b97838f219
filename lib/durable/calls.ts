import { AbortScope } from '../async/abort-scope';
import type { MaybePromise, Pending } from '../async/maybe-promise';
import {
  announce,
  callingSection,
  callWithin,
  refuseToBeAwaited,
  write,
  type CriticalSection,
  type Macrostep,
  type Result,
} from '../core';
import { WorkflowError } from '../errors/workflow-error';
import { lockNameOf } from './execution-locks';
import type { ExecutionKey } from './store';

/** A macrostep whose user code is running, and which part of it. */
interface Caller {
  readonly macrostep: Macrostep;
  readonly key: ExecutionKey;
  readonly phase: 'handlers' | 'writes' | 'afterCommit';
}

/**
 * Keeps track of the calls that a runner is serving, and of the user code that it runs for them. So it can refuse a call
 * that would wait for its own caller, and `close` knows what to wait for.
 */
export class Calls {
  isClosing = false;
  private admitted = 0;
  private onIdle: (() => void) | undefined = undefined;
  private readonly callers = new Map<CriticalSection | undefined, Caller>();
  /** Synchronous handlers are not traced, so they are known by this. */
  private onStack: Macrostep | undefined = undefined;

  /** The running event of this runner that the present call comes from, if any. */
  get caller(): Caller | undefined {
    return this.callers.get(this.onStack ?? callingSection());
  }

  admitRead<T>(work: () => Promise<T>): Promise<T> {
    return this.admit(this.caller, false, work);
  }

  admitWrite<T>(work: () => Promise<T>): Promise<T> {
    return this.admit(this.caller, true, work);
  }

  /** For a call that runs an event. `call` is aborted if a handler of the same execution turns out to await it. */
  admitEvent<T>(key: ExecutionKey, event: string, work: (call: AbortScope) => Promise<T>): Promise<T> {
    const { caller } = this;
    const call = new AbortScope();
    const result = this.admit(caller, true, () => work(call));
    const isSelfSend = caller?.phase === 'handlers' && lockNameOf(caller.key) === lockNameOf(key);
    return isSelfSend ? refuseToBeAwaited(result, caller.macrostep, event, () => call.abort()) : result;
  }

  /** A worker has no caller, even when it was woken by a handler's `enqueue`. */
  admitWorker<T>(work: (call: AbortScope) => Promise<T>): Promise<T> {
    return this.admit(undefined, true, () => work(new AbortScope()));
  }

  async whenIdle(): Promise<void> {
    if (this.admitted > 0) await new Promise<void>((resolve) => (this.onIdle = resolve));
  }

  runHandlers(macrostep: Macrostep, key: ExecutionKey): Promise<Result> {
    return this.as({ macrostep, key, phase: 'handlers' }, () => {
      this.onStack = macrostep;
      const result = macrostep.run();
      this.onStack = undefined;
      return result;
    });
  }

  runWrites(macrostep: Macrostep, key: ExecutionKey, tx: unknown): Promise<unknown> {
    return this.as({ macrostep, key, phase: 'writes' }, () => callWithin(macrostep, () => write(macrostep, tx), []));
  }

  /** Call it with the execution's lock released, so that an `afterCommit` callback may send. */
  announce(macrostep: Macrostep | undefined, key: ExecutionKey): Pending {
    if (macrostep?.effects === undefined) return undefined;
    return this.as({ macrostep, key, phase: 'afterCommit' }, () =>
      callWithin(macrostep, () => announce(macrostep), []),
    );
  }

  private async admit<T>(caller: Caller | undefined, writes: boolean, work: () => Promise<T>): Promise<T> {
    // What a running event needs is let through, since closing waits for that event.
    if (this.isClosing && caller === undefined) throw new WorkflowError('runner_closed', 'The runner has been closed.');
    if (writes && caller?.phase === 'writes') {
      const message =
        'A write in step.inTransaction called the runner, which would wait for that very transaction. Use step.afterCommit.';
      throw new WorkflowError('self_send', message);
    }
    this.admitted++;
    try {
      return await work();
    } finally {
      if (--this.admitted === 0) this.onIdle?.();
    }
  }

  private async as<T>(caller: Caller, work: () => MaybePromise<T>): Promise<T> {
    this.callers.set(caller.macrostep, caller);
    try {
      return await work();
    } finally {
      this.callers.delete(caller.macrostep);
    }
  }
}
