import { AbortScope } from '../async/abort-scope';
import { backoffAfter } from '../async/backoff';
import { isThenable } from '../async/maybe-promise';
import type { Component } from '../compiler/component';
import { WorkflowError } from '../errors/workflow-error';
import type { Handler } from '../handler/handler';
import { messageOf } from '../values/thrown';
import type { RunContext, Token, Tries, Try } from './route-node';

/** Calls a stage under its `retry` and `timeout`. A throw is tried again; `fail(...)` is an answer, and is not. */
export function callWithRetry(component: Component, handler: Handler, token: Token, run: RunContext): unknown {
  const { attempts = 1, backoff = 0, maxBackoff = Infinity } = component.retry ?? {};
  const { host, supervisor } = run;
  const tries = (token.tries ??= { call: run.callIdOf(token), begun: 0, failed: 0, retryAt: undefined });
  const begin = (): Try => tryOnce(component, handler, token.packet, tries, run);

  /** Throws if that was the last try, and otherwise gives the pause before the next. */
  function countFailure(thrown: unknown): number {
    // A supervised run that has been stopped may go on elsewhere.
    if (++tries.failed >= attempts || (run.isStopped && supervisor === undefined)) throw thrown;
    const delay = backoffAfter(tries.failed, backoff, maxBackoff);
    if (host.sync && backoff > 0) {
      const message = `${messageOf(thrown)} (not tried again, since engine.sync cannot wait for a backoff)`;
      throw new Error(message, { cause: thrown });
    }
    if (delay > 0) tries.retryAt = host.clock.now() + delay;
    supervisor?.onRetry(token, thrown);
    return delay;
  }

  function tryAfter(delay: number): unknown {
    if (delay <= 0) return keepTrying();
    supervisor?.onPause(token);
    const pause = new AbortScope(run.signals);
    return new Promise<void>((resolve, reject) => setTimer(run, pause, delay, resolve, reject))
      .finally(() => pause.release())
      .then(keepTrying);
  }

  function keepTrying(): unknown {
    for (;;) {
      tries.begun++;
      tries.retryAt = undefined;
      try {
        const result = supervisor === undefined ? begin().outcome : supervisor.runTry(token, begin);
        return result instanceof Promise ? result.catch((thrown: unknown) => tryAfter(countFailure(thrown))) : result;
      } catch (thrown) {
        const delay = countFailure(thrown);
        if (delay > 0) return tryAfter(delay);
      }
    }
  }

  // A token that was restored may be in the middle of a pause.
  return tryAfter(tries.retryAt === undefined ? 0 : tries.retryAt - host.clock.now());
}

function tryOnce(component: Component, handler: Handler, packet: unknown, tries: Tries, run: RunContext): Try {
  const { timeout, name } = component;
  const signals = new AbortScope(run.signals);
  const step = run.host.stepFor(component, signals, tries.call, tries.begun);
  let result: unknown;
  try {
    result = handler.call(packet, step);
  } finally {
    if (!isThenable(result)) signals.release();
  }
  if (!isThenable(result)) return { step, outcome: result };

  const work = result;
  // A supervised run waits for a stage that it has aborted, so there the timeout goes on.
  const timer = run.supervisor === undefined ? signals : new AbortScope(run.supervisor.lifetime);
  let cancel: (() => void) | undefined;
  const outcome = new Promise((resolve, reject) => {
    work.then(resolve, reject);
    if (timeout === undefined || run.host.sync) return;
    const expire = (): void => {
      const error = new WorkflowError('timeout', `it took longer than ${timeout} ms.`, { component: name });
      reject(error);
      signals.abort(error);
    };
    cancel = setTimer(run, timer, timeout, expire, reject);
  }).finally(() => {
    cancel?.();
    timer.release();
    signals.release();
  });
  return { step, outcome };
}

/** A timer that an abort cancels, so that none outlives its run. */
function setTimer(
  run: RunContext,
  { signal }: AbortScope,
  delay: number,
  fire: () => void,
  abort: (reason: Error) => void,
): () => void {
  signal.throwIfAborted();
  const cancel = run.host.clock.schedule(fire, delay);
  signal.addEventListener('abort', () => {
    cancel();
    abort(signal.reason as Error);
  });
  return cancel;
}
