import { outsideAnyContext } from '../../async/async-context';
import { realTime } from '../../async/real-time';
import { lockNameOf } from '../execution-locks';
import type { ExecutionStatus, InvocationProgressRow, StatusStore } from '../status-store';
import type { ExecutionKey, ExecutionRow, ExecutionState } from '../store';

const POLL_INTERVAL = 50;
/** Progress is stored only once a second, and may be long, so most polls leave invocations out. */
const POLLS_PER_PROGRESS = 5;

/** One who follows an execution. Its methods only take note: they never throw, and run none of the user's code. */
export interface Subscriber {
  readonly key: ExecutionKey;
  /** That of the execution's row, once the subscriber has read it. Until then it is not polled for. */
  readonly id: number | undefined;
  readonly followsInvocations: boolean;
  /** What a poll found, changed or not. `undefined`: the execution has been removed. */
  onStatus(status: ExecutionStatus | undefined): void;
  /** A commit of this process. */
  onCommit(before: ExecutionRow, after: ExecutionRow): void;
  /** A call of `step.progress` in this process, which is not stored yet. */
  onProgress?(invocation: InvocationProgressRow): void;
}

/**
 * Tells subscribers when executions change. What this process changes is told at once, and all subscribers share one poll
 * for the rest. Unlike `LISTEN`, a poll works behind any pooler, and adds nothing to a commit.
 */
export class ChangeFeed {
  private readonly subscribers = new Map<string, Set<Subscriber>>();
  /** Whom the next read is for, each with whether to read its invocations too. */
  private readonly due = new Map<Subscriber, boolean>();
  private readonly reads = new Map<string, Promise<unknown>>();
  private timer: NodeJS.Timeout | undefined = undefined;
  private polls = 0;
  private isReading = false;

  constructor(private readonly statuses: StatusStore) {}

  subscribe(subscriber: Subscriber): void {
    const name = lockNameOf(subscriber.key);
    this.subscribers.set(name, (this.subscribers.get(name) ?? new Set<Subscriber>()).add(subscriber));
    this.timer ??= outsideAnyContext(() => realTime.setInterval(() => this.poll(), POLL_INTERVAL));
  }

  unsubscribe(subscriber: Subscriber): void {
    const name = lockNameOf(subscriber.key);
    const others = this.subscribers.get(name);
    this.due.delete(subscriber);
    if (others?.delete(subscriber) && others.size === 0) this.subscribers.delete(name);
    if (this.subscribers.size > 0) return;
    realTime.clearInterval(this.timer);
    this.timer = undefined;
  }

  /** This process has committed `state` on top of `base`. */
  committed(key: ExecutionKey, base: ExecutionRow, state: ExecutionState): void {
    const subscribers = this.subscribersOf(key);
    if (subscribers === undefined) return;
    const after = { ...base, ...state, revision: base.revision + 1 };
    for (const subscriber of subscribers) subscriber.onCommit(base, after);
  }

  /** This process has changed the execution or its invocations in any other way. */
  changed(key: ExecutionKey): void {
    this.subscribersOf(key)?.forEach((subscriber) => this.refresh(subscriber));
  }

  progressed(key: ExecutionKey, invocation: InvocationProgressRow): void {
    this.subscribersOf(key)?.forEach((subscriber) => subscriber.onProgress?.(invocation));
  }

  /** Reads a subscriber's status without waiting for the next poll: now, or once it has its `id`. */
  refresh(subscriber: Subscriber): void {
    this.due.set(subscriber, subscriber.followsInvocations);
    this.readDue();
  }

  /** Starts on the statuses that are due, unless it is at them already. */
  readDue(): void {
    if (this.isReading || this.due.size === 0) return;
    this.isReading = true;
    void outsideAnyContext(() => this.keepReading());
  }

  /** Lets subscribers whom one change has woken share one read. `name` says what is read, and for which revision. */
  share<T>(name: string, read: () => Promise<T>): Promise<T> {
    let reading = this.reads.get(name) as Promise<T> | undefined;
    if (reading === undefined) this.reads.set(name, (reading = read().finally(() => this.reads.delete(name))));
    return reading;
  }

  /** Every commit asks, and mostly nobody is waiting. */
  private subscribersOf(key: ExecutionKey): Set<Subscriber> | undefined {
    return this.subscribers.size === 0 ? undefined : this.subscribers.get(lockNameOf(key));
  }

  private poll(): void {
    const isForProgress = ++this.polls % POLLS_PER_PROGRESS === 0;
    for (const subscribers of this.subscribers.values()) {
      for (const each of subscribers) {
        if (!this.due.get(each)) this.due.set(each, isForProgress && each.followsInvocations);
      }
    }
    this.readDue();
  }

  /** One read at a time, so that a subscriber never hears an older status after a newer one. */
  private async keepReading(): Promise<void> {
    // Those who ask in one go share a read.
    await Promise.resolve();
    for (;;) {
      const ready = [...this.due].filter(([{ id }]) => id !== undefined);
      if (ready.length === 0) break;
      for (const [subscriber] of ready) this.due.delete(subscriber);
      for (const withInvocations of [false, true]) {
        const subscribers = ready.filter((each) => each[1] === withInvocations).map(([subscriber]) => subscriber);
        if (subscribers.length > 0) await this.read(subscribers, withInvocations);
      }
    }
    this.isReading = false;
  }

  private async read(subscribers: readonly Subscriber[], withInvocations: boolean): Promise<void> {
    const ids = [...new Set(subscribers.map(({ id }) => id as number))];
    // A store that is down is asked again at the next poll.
    const found = await this.statuses[withInvocations ? 'withInvocations' : 'of'](ids).catch(() => undefined);
    if (found === undefined) return;
    const byId = new Map<number | undefined, ExecutionStatus>(found.map((status) => [status.id, status]));
    for (const subscriber of subscribers) subscriber.onStatus(byId.get(subscriber.id));
  }
}
