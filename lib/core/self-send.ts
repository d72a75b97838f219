import { newAsyncStorage, type AsyncStorage } from '../platform/host';
import { isThenable } from '../async/maybe-promise';
import { realTime } from '../async/real-time';
import { WorkflowError } from '../errors/workflow-error';
import type { Handler } from '../handler/handler';
import { quote } from '../values/describe-value';
import { StepView } from './step-view';

/** Work that an execution's other events wait for: an event's handlers, or its writes. */
export interface CriticalSection {
  readonly isOver: boolean;
  /** The larger piece of work that this is a part of. */
  readonly parent?: CriticalSection;
}

// A handler that awaits a send to its own actor would wait for itself. Telling that send from anyone else's takes
// AsyncLocalStorage, which before Node 24 slows every promise in the process. So it is on only while handlers run.
let storage: AsyncStorage<CriticalSection> | undefined;
let awaited = 0;
let isIdleCheckDue = false;

/** Binds a handler, and makes its sends traceable to its event. */
export function traceable(handler: Handler['call'], receiver: unknown): Handler {
  const plain = handler.bind(receiver);
  if (!callsAnything(handler)) return { call: plain };
  return {
    call(...args) {
      const source = StepView.sourceOf(args.at(-1));
      return source?.mode.isExclusive ? callWithin(source, plain, args) : plain(...args);
    },
  };
}

/**
 * Whether a handler will return a promise is known only afterwards, so all are traced that could send at all. One that
 * calls nothing cannot, and most guards are such. In doubt, as for a bound function, this says yes.
 */
function callsAnything(handler: Handler['call']): boolean {
  const afterName = Function.prototype.toString.call(handler).replace(/^[\w$\s]*\(/, '');
  return /[\w$\])./]\s*\(|`|\b(?:new|await)\b|\[native code\]/.test(afterName);
}

/** Calls `plain` so that its sends, also those after an await, are known to come from `section`. */
export function callWithin(section: CriticalSection, plain: Handler['call'], args: unknown[]): unknown {
  storage ??= newAsyncStorage();
  awaited++;
  let result: unknown;
  try {
    result = storage.run(section, plain, ...args);
  } finally {
    if (!isThenable(result)) settled();
  }
  return isThenable(result) ? Promise.resolve(result).finally(settled) : result;
}

function settled(): void {
  if (--awaited > 0 || isIdleCheckDue) return;
  isIdleCheckDue = true;
  // Not at once, since switching it on again for the next handler costs more than leaving it on.
  realTime.nextTick(() => {
    isIdleCheckDue = false;
    if (awaited === 0) storage?.disable();
  });
}

export function callingSection(): CriticalSection | undefined {
  return storage?.getStore();
}

export function isCalledFrom(section: CriticalSection): boolean {
  return !section.isOver && callingSection() === section;
}

/**
 * For a send that a handler made to its own execution. Left alone, it runs after the current event. Awaited while that
 * event is still running, it is withdrawn, and rejects.
 */
export function refuseToBeAwaited<T>(
  sent: Promise<T>,
  section: CriticalSection,
  event: string,
  withdraw: () => void,
): Promise<T> {
  let refuse: (error: WorkflowError) => void;
  const outcome = new Promise<T>((resolve, reject) => {
    refuse = reject;
    sent.then(resolve, reject);
  });
  return watchAwaits(outcome, () => {
    if (section.isOver) return;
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
