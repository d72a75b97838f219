import { outsideAnyContext } from '../async/async-context';
import { repeat } from '../async/repeat';
import type { RunnerContext } from './runner-context';

/** Few, since a transaction holds up others' writes, and on SQLite the event loop too. */
const REMOVED_AT_ONCE = 100;
const [SHORTEST_INTERVAL, LONGEST_INTERVAL] = [1000, 60_000];

/** Removes the executions of all tenants that have been finished for `period` milliseconds. */
export class Retention {
  constructor(
    private readonly runner: RunnerContext,
    private readonly workflows: readonly string[],
    private readonly period: number,
  ) {}

  async removeExpired(): Promise<void> {
    const { calls, core, store } = this.runner;
    const before = Math.floor(core.settings.clock.now() - this.period) + 1;
    for (const workflow of this.workflows) {
      const query = { tenantId: null, workflow, before, limit: REMOVED_AT_ONCE };
      let removed = REMOVED_AT_ONCE;
      while (removed === REMOVED_AT_ONCE && !calls.isClosing)
        removed = await calls.admitWrite(() => store.remove(query));
    }
  }

  /** Removes now, and then again and again. Gives a function that stops. */
  start(report: (thrown: unknown) => void): () => Promise<void> {
    const interval = Math.min(LONGEST_INTERVAL, Math.max(SHORTEST_INTERVAL, this.period));
    const remove = (): Promise<void> => this.removeExpired().catch(report);
    return outsideAnyContext(() => {
      const first = remove();
      const stop = repeat(interval, () => first.then(remove));
      return () => stop().then(() => first);
    });
  }
}
