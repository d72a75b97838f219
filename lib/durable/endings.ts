import type { AbortScope } from '../async/abort-scope';
import { outsideAnyContext } from '../async/async-context';
import { repeat } from '../async/repeat';
import type { ExecutionState, Store } from './store';

const POLL_INTERVAL = 50;

type Waiter = (row: ExecutionState | undefined) => void;

/** Tells callers when executions end. An end in this process is told at once, and all callers share one poll for the rest. */
export class Endings {
  private readonly waiters = new Map<number, Set<Waiter>>();
  private stopPolling: (() => Promise<void>) | undefined = undefined;
  /** Ends that this process committed a moment ago, for a caller who read the row just before. */
  private readonly recent = new Set<number>();

  constructor(private readonly store: Store) {}

  /** Resolves once the execution with this row id has ended or is gone, with its row if that is at hand. */
  async of(id: number, wait: AbortScope): Promise<ExecutionState | undefined> {
    if (this.recent.delete(id)) return undefined;
    const waiters = this.waiters.get(id) ?? new Set<Waiter>();
    this.waiters.set(id, waiters);
    let waiter: Waiter = () => undefined;
    const told = new Promise<ExecutionState | undefined>((resolve) => waiters.add((waiter = resolve)));
    this.stopPolling ??= outsideAnyContext(() => repeat(POLL_INTERVAL, () => this.poll()));
    try {
      return await wait.race(told);
    } finally {
      waiters.delete(waiter);
      if (waiters.size === 0) this.waiters.delete(id);
      if (this.waiters.size === 0) {
        void this.stopPolling?.();
        this.stopPolling = undefined;
      }
    }
  }

  tell(id: number, row?: ExecutionState): void {
    const waiters = this.waiters.get(id);
    if (waiters !== undefined) return waiters.forEach((waiter) => waiter(row));
    if (this.recent.add(id).size > MOST_RECENT) this.recent.delete(this.recent.values().next().value as number);
  }

  private async poll(): Promise<void> {
    const ids = [...this.waiters.keys()];
    // A store that is down is asked again at the next interval. The caller's timeout bounds the wait.
    const running = await this.store.unfinishedAmong(ids).then(
      (found) => new Set(found),
      () => new Set(ids),
    );
    for (const id of ids) if (!running.has(id)) this.waiters.get(id)?.forEach((waiter) => waiter(undefined));
  }
}

const MOST_RECENT = 1000;
