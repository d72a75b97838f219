import type { AsyncLocalStorage } from 'node:async_hooks';
import { isThenable } from '../../async/maybe-promise';
import { WorkflowError } from '../../errors/workflow-error';
import type { Handler } from '../../handler/handler';
import { quote } from '../../values/describe-value';
import { StepView } from './step-view';

/** Work that an execution's other events wait for: an event's handlers, or its writes. */
export interface Hold {
  readonly isOver: boolean;
}

// A handler that awaits a send to its own actor would wait for itself. Telling that send from anyone else's takes
// AsyncLocalStorage, which before Node 24 slows every promise in the process. So it is on only while such handlers run.
let storage: AsyncLocalStorage<Hold> | undefined;
let awaited = 0;
let isIdleCheckDue = false;

/** Makes the sends of a handler traceable to its event. One that turns out to be synchronous sheds the wrapper. */
export function traceable(plain: Handler['call']): Handler {
  let hasAwaited = false;
  const handler: Handler = {
    call(...args) {
      const scope = StepView.scopeOf(args.at(-1));
      const result = scope?.drive.isExclusive ? callWithin(scope, plain, args) : plain(...args);
      hasAwaited ||= isThenable(result);
      handler.call = hasAwaited ? wrapper : plain;
      return result;
    },
  };
  const { call: wrapper } = handler;
  return handler;
}

/** Calls `plain` so that its sends, also those after an await, are known to come from `hold`. */
export function callWithin(hold: Hold, plain: Handler['call'], args: unknown[]): unknown {
  storage ??= new (process.getBuiltinModule('node:async_hooks').AsyncLocalStorage)();
  awaited++;
  let result: unknown;
  try {
    result = storage.run(hold, plain, ...args);
  } finally {
    if (!isThenable(result)) settled();
  }
  return isThenable(result) ? Promise.resolve(result).finally(settled) : result;
}

function settled(): void {
  if (--awaited > 0 || isIdleCheckDue) return;
  isIdleCheckDue = true;
  // Not at once, since switching it on again for the next handler costs more than leaving it on.
  process.nextTick(() => {
    isIdleCheckDue = false;
    if (awaited === 0) storage?.disable();
  });
}

export function callingHold(): Hold | undefined {
  return storage?.getStore();
}

export function isCalledFrom(hold: Hold): boolean {
  return !hold.isOver && callingHold() === hold;
}

/**
 * For a send that a handler made to its own execution. Left alone, it runs after the current event. Awaited while that
 * event is still running, it is withdrawn, and rejects.
 */
export function refuseToBeAwaited<T>(sent: Promise<T>, hold: Hold, event: string, withdraw: () => void): Promise<T> {
  let refuse: (error: WorkflowError) => void;
  const outcome = new Promise<T>((resolve, reject) => {
    refuse = reject;
    sent.then(resolve, reject);
  });
  return watchAwaits(outcome, () => {
    if (hold.isOver) return;
    withdraw();
    const message =
      `A handler awaited a send of ${quote(event)} to its own execution, which would wait for ever. ` +
      'Use step.raise, or send from step.afterCommit.';
    refuse(new WorkflowError('self_send', message));
  });
}

/** Not a native promise, since `await` would not call the `then` of one. A `catch` or `finally` alone waits for nothing. */
function watchAwaits<T>(promise: Promise<T>, onAwait: () => void): Promise<T> {
  return {
    then(fulfilled, rejected) {
      onAwait();
      return promise.then(fulfilled, rejected);
    },
    catch: (rejected) => watchAwaits(promise.catch(rejected), onAwait),
    finally: (last) => watchAwaits(promise.finally(last), onAwait),
    [Symbol.toStringTag]: 'Promise',
  };
}
