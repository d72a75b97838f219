interface Waiter {
  readonly resolve: () => void;
  readonly reject: (thrown: unknown) => void;
  timer?: NodeJS.Timeout;
}

/** Lets `size` holders in at once, in the order of asking. A waiter gives up only when the queue has stopped moving. */
export class Semaphore {
  private holders = 0;
  private readonly waiters = new Set<Waiter>();
  private lastMovedAt = 0;

  constructor(
    private readonly size: number,
    /** For how many milliseconds the queue may stand still. With 0 there is no limit. */
    private readonly stallTimeout: number,
    private readonly stalled: () => Error,
  ) {}

  get isFull(): boolean {
    return this.holders === this.size;
  }

  /** Gives nothing if there is no need to wait. */
  acquire(): Promise<void> | undefined {
    if (!this.isFull) return void this.holders++;
    return new Promise((resolve, reject) => {
      const waiter = { resolve, reject };
      this.waiters.add(waiter);
      if (this.stallTimeout > 0) this.watch(waiter, this.stallTimeout);
    });
  }

  release(): void {
    const [next] = this.waiters;
    if (next === undefined) return void this.holders--;
    this.lastMovedAt = performance.now();
    this.remove(next).resolve();
  }

  rejectWaiters(thrown: unknown): void {
    for (const waiter of this.waiters) this.remove(waiter).reject(thrown);
  }

  private watch(waiter: Waiter, delay: number): void {
    const since = performance.now();
    waiter.timer = setTimeout(() => {
      if (this.lastMovedAt < since) this.remove(waiter).reject(this.stalled());
      else this.watch(waiter, Math.max(1, this.lastMovedAt + this.stallTimeout - performance.now()));
    }, delay);
  }

  private remove(waiter: Waiter): Waiter {
    clearTimeout(waiter.timer);
    this.waiters.delete(waiter);
    return waiter;
  }
}
