import { AbortScope } from '../async/abort-scope';
import type { Clock } from '../async/clock';
import type { MaybePromise, Pending } from '../async/maybe-promise';
import {
  announce,
  callingSection,
  callWithin,
  refuseToBeAwaited,
  write,
  type CriticalSection,
  type EffectSource,
  type Macrostep,
  type Result,
} from '../core';
import { WorkflowError } from '../errors/workflow-error';
import { lockNameOf } from './execution-locks';
import type { ExecutionKey } from './store';

/** A macrostep, or an invocation or one of its tries. */
type Source = EffectSource & CriticalSection;

/** User code that is running, and which part of its source it is. */
interface Caller {
  readonly source: Source;
  readonly key: ExecutionKey;
  readonly phase: 'handlers' | 'stages' | 'writes' | 'afterCommit';
}

/**
 * Keeps track of the calls that a runner is serving, and of the user code that it runs for them. So it can refuse a call
 * that would wait for its own caller, and `close` knows what to wait for.
 */
export class Calls {
  /** Aborts once `close` has been called. */
  readonly closing = new AbortScope();
  private admitted = 0;
  private readonly onIdle: (() => void)[] = [];
  /** Weak, since the tables that a busy `Map` has outgrown would keep finished events alive until a full collection. */
  private readonly callers = new WeakMap<CriticalSection, Caller>();
  /** Synchronous handlers are not traced, so they are known by this. */
  private onStack: Macrostep | undefined = undefined;

  /** The calls that run events, each with the function that cancels its timeout. */
  private readonly events = new Map<AbortScope, (() => void) | undefined>();

  constructor(
    private readonly clock: Clock,
    private readonly eventTimeout: number | undefined,
  ) {}

  /** The running event of this runner that the present call comes from, if any. */
  get caller(): Caller | undefined {
    const section: CriticalSection | undefined = this.onStack ?? callingSection();
    return section && (this.callers.get(section) ?? (section.parent && this.callers.get(section.parent)));
  }

  get isClosing(): boolean {
    return this.closing.isAborted;
  }

  close(): void {
    this.closing.abort(runnerClosed());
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
    const result = this.admit(caller, true, () => this.track(call, work));
    const isSelfSend = caller?.phase === 'handlers' && lockNameOf(caller.key) === lockNameOf(key);
    return isSelfSend ? refuseToBeAwaited(result, caller.source, event, () => call.abort()) : result;
  }

  /** For a call that may run handlers, and waits for no execution's lock. */
  admitHandlers<T>(work: (call: AbortScope) => Promise<T>): Promise<T> {
    return this.admitWrite(() => this.track(new AbortScope(), work));
  }

  /** For an event within a longer call, such as a child's start in an invocation. `eventTimeout` covers only the event. */
  runWithin<T>(outer: AbortScope, work: (call: AbortScope) => Promise<T>): Promise<T> {
    const call = new AbortScope();
    const stopFollowing = outer.onAbort((reason) => call.abort(reason));
    return this.track(call, work).finally(stopFollowing);
  }

  /** A worker has no caller, even when it was woken by a handler's `enqueue`. */
  admitWorker<T>(work: (call: AbortScope) => Promise<T>): Promise<T> {
    return this.admit(undefined, true, () => this.track(new AbortScope(), work));
  }

  async whenIdle(): Promise<void> {
    if (this.admitted > 0) await new Promise<void>((resolve) => this.onIdle.push(resolve));
  }

  /** Gives up on the events that are running or waiting. Nothing is stored of them. */
  abortAll(): void {
    const message = 'The runner was closed before the event had ended, so nothing of it was stored.';
    for (const call of this.events.keys()) call.abort(new WorkflowError('runner_closed', message));
  }

  /** Does not wait for a handler once `call` has aborted: a timeout fails the event, and any other reason is thrown. */
  runHandlers(macrostep: Macrostep, key: ExecutionKey, call: AbortScope): Promise<Result> {
    if (!call.isAborted) this.startTimeout(call);
    return this.as({ source: macrostep, key, phase: 'handlers' }, async () => {
      this.onStack = macrostep;
      const outcome = macrostep.run();
      this.onStack = undefined;
      const result = outcome instanceof Promise ? await call.race(outcome).catch(() => undefined) : outcome;
      if (!call.isAborted) return result as Result;
      const reason = call.signal.reason as WorkflowError;
      const failure = macrostep.fail(reason);
      if (reason.code !== 'timeout') throw reason;
      return failure;
    });
  }

  /** Lets the stages of an invocation call the runner while it is closing, since it waits for them. */
  runStages<T>(source: Source, key: ExecutionKey, work: () => Promise<T>): Promise<T> {
    return this.as({ source, key, phase: 'stages' }, work);
  }

  runWrites(source: Source, key: ExecutionKey, call: AbortScope, tx: unknown): Promise<unknown> {
    return this.as({ source, key, phase: 'writes' }, () => {
      call.signal.throwIfAborted();
      return call.race(Promise.resolve(callWithin(source, () => write(source, tx), [])));
    });
  }

  /** Call it with the execution's lock released, so that an `afterCommit` callback may send. */
  announce(source: Source | undefined, key: ExecutionKey, call: AbortScope): Pending {
    if (source?.effects === undefined) return undefined;
    return this.as({ source, key, phase: 'afterCommit' }, () => {
      const pending = callWithin(source, () => announce(source), []) as Pending;
      // The event stands, so an abort only ends the wait.
      return pending && call.race(pending).catch(() => undefined);
    });
  }

  private async admit<T>(caller: Caller | undefined, writes: boolean, work: () => Promise<T>): Promise<T> {
    // What a running event needs is let through, since closing waits for that event.
    if (this.isClosing && caller === undefined) throw runnerClosed();
    if (writes && caller?.phase === 'writes') {
      const message =
        'A write in step.inTransaction called the runner, which would wait for the same transaction for ever. Use step.afterCommit.';
      throw new WorkflowError('self_send', message);
    }
    this.admitted++;
    try {
      return await work();
    } finally {
      if (--this.admitted === 0) for (const resolve of this.onIdle.splice(0)) resolve();
    }
  }

  private async track<T>(call: AbortScope, work: (call: AbortScope) => Promise<T>): Promise<T> {
    this.events.set(call, undefined);
    try {
      return await work(call);
    } finally {
      this.events.get(call)?.();
      this.events.delete(call);
    }
  }

  private startTimeout(call: AbortScope): void {
    const { eventTimeout } = this;
    if (eventTimeout === undefined) return;
    const expire = (): void =>
      call.abort(new WorkflowError('timeout', `The event took longer than ${eventTimeout} ms (eventTimeout).`));
    this.events.get(call)?.();
    this.events.set(call, this.clock.schedule(expire, eventTimeout));
  }

  private async as<T>(caller: Caller, work: () => MaybePromise<T>): Promise<T> {
    this.callers.set(caller.source, caller);
    try {
      return await work();
    } finally {
      this.callers.delete(caller.source);
    }
  }
}

export function runnerClosed(): WorkflowError {
  return new WorkflowError('runner_closed', 'The runner has been closed.');
}
