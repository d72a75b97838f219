import { WorkflowError } from 'stemflow';

/** A real store whose reads for waiters are listed in `reads`. While `isDown` they fail, and while `isStuck` they hang. */
export function spiedStore(store) {
  const spy = { store, reads: [], failures: 0, isDown: false, isStuck: false };
  const methods = [[store, 'load'], ...['of', 'withInvocations', 'log'].map((name) => [store.statuses, name])];
  for (const [owner, name] of methods) {
    const read = owner[name].bind(owner);
    owner[name] = async (...args) => {
      spy.reads.push({ name, args });
      if (spy.isStuck) await new Promise(() => undefined);
      if (!spy.isDown) return read(...args);
      spy.failures++;
      throw new WorkflowError('store_failed', 'The store is down.');
    };
  }
  return Object.assign(spy, { named: (wanted) => spy.reads.filter(({ name }) => name === wanted) });
}

/** Stops the runner's poll for good, so that a waiter can only hear from its own process. */
export function withoutPoll(runner) {
  runner.context.changes.poll = () => undefined;
}

/** Whether the runner still follows any execution. */
export const isPolling = (runner) => runner.context.changes.timer !== undefined;
