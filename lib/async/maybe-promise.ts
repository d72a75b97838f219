/**
 * Lets one function serve both the synchronous and the asynchronous engine: it stays synchronous until a handler
 * returns a promise. On the path of an event, put the `then` callback in a separate function, as `resume` does below.
 * A function that contains a closure may allocate for it even when it never gets there.
 */
export type MaybePromise<T> = T | Promise<T>;

/** Work with no result: `undefined` when it is over, else a promise of its end. */
export type Pending = Promise<unknown> | undefined;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && value !== null && typeof (value as { then?: unknown }).then === 'function';
}

export function andThen<T, U>(value: MaybePromise<T>, next: (value: T) => MaybePromise<U>): MaybePromise<U> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** `try` and `catch` for work that may or may not be asynchronous. */
export function attempt<T>(
  work: () => MaybePromise<T>,
  recover: (thrown: unknown) => MaybePromise<T>,
): MaybePromise<T> {
  try {
    const result = work();
    return result instanceof Promise ? result.catch(recover) : result;
  } catch (thrown) {
    return recover(thrown);
  }
}

/** Visits items one after the other, each once the last one has ended. */
export function inOrder<Item, Scope>(
  items: readonly Item[],
  visit: (item: Item, scope: Scope) => Pending,
  scope: Scope,
  start = 0,
): Pending {
  for (let index = start; index < items.length; index++) {
    const pending = visit(items[index] as Item, scope);
    if (pending !== undefined) return resume(pending, items, visit, scope, index + 1);
  }
  return undefined;
}

function resume<Item, Scope>(
  pending: Promise<unknown>,
  items: readonly Item[],
  visit: (item: Item, scope: Scope) => Pending,
  scope: Scope,
  next: number,
): Pending {
  return next === items.length ? pending : pending.then(() => inOrder(items, visit, scope, next));
}
