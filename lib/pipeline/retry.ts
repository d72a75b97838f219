import { AbortScope } from '../async/abort-scope';
import { backoffAfter } from '../async/backoff';
import { isThenable } from '../async/maybe-promise';
import type { Component } from '../compiler/component';
import { WorkflowError } from '../errors/workflow-error';
import type { CallId } from '../handler/call-id';
import type { Handler } from '../handler/handler';
import { messageOf } from '../values/thrown';
import type { RunContext, Token } from './route-node';

/** Calls a stage under its `retry` and `timeout`. A throw is tried again; `fail(...)` is an answer, and is not. */
export function callWithRetry(component: Component, handler: Handler, token: Token, run: RunContext): unknown {
  const { packet } = token;
  const call = run.callIdOf(token);
  const { attempts = 1, backoff = 0, maxBackoff = Infinity } = component.retry ?? {};
  const { sync } = run.host;
  let tries = 0;
  const isLastTry = (): boolean => tries >= attempts || run.isStopped;

  function retryAfter(thrown: unknown): Promise<unknown> {
    if (isLastTry()) throw thrown;
    if (sync) {
      throw new Error(`${messageOf(thrown)} (not tried again, since engine.sync cannot wait for a backoff)`, {
        cause: thrown,
      });
    }
    const delay = backoffAfter(tries, backoff, maxBackoff);
    const pause = new AbortScope(run.signals);
    return new Promise<void>((resolve, reject) => {
      pause.signal.throwIfAborted();
      if (delay === 0) resolve();
      else setTimer(run, pause, delay, resolve, reject);
    })
      .finally(() => pause.release())
      .then(keepTrying);
  }

  function keepTrying(): unknown {
    for (;;) {
      tries++;
      try {
        const result = tryOnce(component, handler, packet, call, run);
        return result instanceof Promise ? result.catch(retryAfter) : result;
      } catch (thrown) {
        if (backoff > 0 || isLastTry()) return retryAfter(thrown);
      }
    }
  }

  return keepTrying();
}

function tryOnce(component: Component, handler: Handler, packet: unknown, call: CallId, run: RunContext): unknown {
  const { timeout, name } = component;
  const signals = new AbortScope(run.signals);
  let result: unknown;
  try {
    result = handler.call(packet, run.host.stepFor(component, signals, call));
  } finally {
    if (!isThenable(result)) signals.release();
  }
  if (!isThenable(result)) return result;

  const work = result;
  let cancel: (() => void) | undefined;
  return new Promise((resolve, reject) => {
    work.then(resolve, reject);
    if (timeout === undefined || run.host.sync) return;
    const expire = (): void =>
      signals.abort(new WorkflowError('timeout', `it took longer than ${timeout} ms.`, { component: name }));
    cancel = setTimer(run, signals, timeout, expire, reject);
  }).finally(() => {
    cancel?.();
    signals.release();
  });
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
