// Applications keep a request's tenant or trace in AsyncLocalStorage. Work that waits in a queue would otherwise run with
// the storage of whoever happens to empty that queue.
const { AsyncResource } = process.getBuiltinModule('node:async_hooks');

/** Node has no way to ask for an empty context. The one in which the package was loaded belongs to no request. */
const atLoad = new AsyncResource('stemflow');

/** Gives a function that runs `work` in the present async context, whoever calls it. */
export function inThisContext<Args extends unknown[], T>(work: (...args: Args) => T): (...args: Args) => T {
  const context = new AsyncResource('stemflow');
  return (...args) => context.runInAsyncScope(work, undefined, ...args);
}

/** Runs work that no caller asked for, such as a timer's or a worker's, outside the context of any request. */
export function outsideAnyContext<T>(work: () => T): T {
  // In a resource of its own, so that an `enterWith` in one piece of work is not seen by the next.
  return atLoad.runInAsyncScope(() => inThisContext(work)());
}
