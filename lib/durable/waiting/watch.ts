import { waitOptionsOf } from '../../async/wait-options';
import { requireKnownOptions } from '../../errors/check-arguments';
import { WorkflowError } from '../../errors/workflow-error';
import { describeValue } from '../../values/describe-value';
import { restoreEntry, type LogEntry } from '../records/log-entry';
import { unknownExecution } from '../refusals';
import type { RunnerContext } from '../runner-context';
import type { ExecutionStatus, InvocationProgressRow } from '../status-store';
import type { ExecutionKey, ExecutionRow } from '../store';
import { Subscription } from './subscription';

/**
 * What `watch` yields: a log entry, or the latest value that an invocation has given to `step.progress`.
 *
 * @example
 * for await (const update of order.watch()) {
 *   console.log(update.type === 'log' ? update.entry.event : update.progress);
 * }
 */
export type ExecutionUpdate =
  | { readonly type: 'log'; readonly entry: LogEntry }
  | {
      readonly type: 'progress';
      /** The invocation's id, and its state, which is `null` in a flow. */
      readonly invocation: string;
      readonly state: string | null;
      readonly progress: unknown;
    };

/** The options of `watch`. */
export interface WatchOptions {
  /** The number of the last log entry that you have. Default 0: the whole log comes first. */
  readonly after?: number;
  readonly signal?: AbortSignal;
}

/** Of how many invocations a slow reader's progress is kept. */
const MOST_UNREAD = 1000;

export function watch(
  runner: RunnerContext,
  key: ExecutionKey,
  options: WatchOptions,
): AsyncIterableIterator<ExecutionUpdate> {
  let subscription: Watch | undefined;
  const updates = (async function* (): AsyncGenerator<ExecutionUpdate, void> {
    requireKnownOptions('watch', options, ['after', 'signal']);
    const { after = 0 } = options;
    if (!Number.isSafeInteger(after) || after < 0)
      throw new WorkflowError('invalid_argument', `after must be a log number or 0, got ${describeValue(after)}.`);
    subscription = new Watch(runner, key, waitOptionsOf('watch', { signal: options.signal }).signal);
    yield* subscription.updates(after);
  })();
  return {
    next: () => updates.next(),
    // A generator's own `return` would wait behind a `next` that may never be answered.
    return: () => (subscription?.leave(), updates.return()),
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

const LEFT = Symbol('the reader has left');

interface UnreadProgress extends InvocationProgressRow {
  /** The number of a log entry that is known to have come later. */
  precedes?: number;
}

interface LatestProgress {
  readonly progress: string | null;
  /** Whether it came straight from a stage in this process. */
  readonly isLocal: boolean;
  /** Whether a status has had the invocation, and so reaches the log entry that started it. */
  readonly isListed: boolean;
}

/** The log stays in the store until the reader asks for it. Of progress, only each invocation's latest is kept. */
class Watch extends Subscription {
  readonly followsInvocations = true;
  /** How far the log is known to reach. */
  private revision = 0;
  private ending: 'finished' | 'removed' | undefined = undefined;
  private readonly unread = new Map<string, UnreadProgress>();
  /** By the ids of the invocations that have work left. */
  private readonly latest = new Map<string, LatestProgress>();

  leave(): void {
    this.scope.abort(LEFT);
  }

  onStatus(status: ExecutionStatus | undefined): void {
    if (this.ending !== undefined) return;
    if (status === undefined) {
      this.ending = 'removed';
      return this.wake();
    }
    const { revision, done, invocations } = status;
    if (revision > this.revision) {
      this.revision = revision;
      if (done && invocations === undefined) this.runner.changes.refresh(this);
      this.wake();
    }
    if (invocations === undefined) return;

    const { leases } = this.runner;
    for (const known of this.latest.keys())
      if (!leases.has(known) && !invocations.some(({ id }) => id === known)) this.latest.delete(known);
    for (const each of invocations) {
      const known = this.latest.get(each.id);
      // While this process runs an invocation, what is stored of its progress lags behind what has been heard.
      if (known?.isLocal && leases.has(each.id)) this.latest.set(each.id, { ...known, isListed: true });
      else this.note(each, { isLocal: false, isListed: true });
    }
    if (done && invocations.length === 0) this.ending = 'finished';
    if (this.ending !== undefined || this.unread.size > 0) this.wake();
  }

  onCommit(_: ExecutionRow, { id, revision, done }: ExecutionRow): void {
    if (id !== this.id) return;
    for (const unread of this.unread.values()) unread.precedes ??= revision;
    this.onStatus({ id, revision, done });
  }

  onProgress(invocation: InvocationProgressRow): void {
    const known = this.latest.get(invocation.id);
    if (known === undefined) this.runner.changes.refresh(this);
    this.note(invocation, { isLocal: true, isListed: known?.isListed ?? false });
  }

  async *updates(after: number): AsyncGenerator<ExecutionUpdate, void> {
    const { changes, checkpoints, store } = this.runner;
    try {
      const row = (await this.read(() => store.load(this.key)))?.row;
      if (row === undefined) throw unknownExecution(this.key);
      this.revision = row.revision;
      this.follow(row.id);
      changes.refresh(this);

      for (let last = after; ;) {
        this.scope.signal.throwIfAborted();
        if (last < this.revision) {
          for (const entry of await this.logPage(last, this.revision)) {
            while (this.hasProgressBefore(entry.number)) yield this.takeProgress();
            this.scope.signal.throwIfAborted();
            last = entry.number;
            yield { type: 'log', entry: restoreEntry(checkpoints, entry) };
          }
        } else if (this.hasProgressAfterLog()) yield this.takeProgress();
        else if (this.ending === 'finished') return;
        else if (this.ending === 'removed') throw this.removed();
        else await this.sleep();
      }
    } catch (thrown) {
      if (thrown !== LEFT) throw thrown;
    } finally {
      this.end();
    }
  }

  private note({ id, state, progress }: InvocationProgressRow, origin: Omit<LatestProgress, 'progress'>): void {
    const isNew = progress !== null && progress !== this.latest.get(id)?.progress;
    this.latest.set(id, { progress, ...origin });
    if (!isNew) return;
    // Deleted first, so that the map stays in the order of arrival.
    this.unread.delete(id);
    this.unread.set(id, { id, state, progress });
    if (this.unread.size > MOST_UNREAD) this.unread.delete(this.oldestUnread?.id as string);
    this.wake();
  }

  private get oldestUnread(): UnreadProgress | undefined {
    return this.unread.values().next().value;
  }

  private hasProgressBefore(number: number): boolean {
    return (this.oldestUnread?.precedes ?? Infinity) <= number;
  }

  /** Progress waits for the entry that started its invocation, which another process may have stored since the last poll. */
  private hasProgressAfterLog(): boolean {
    const id = this.oldestUnread?.id;
    return id !== undefined && (this.ending !== undefined || this.latest.get(id)?.isListed !== false);
  }

  private takeProgress(): ExecutionUpdate {
    this.scope.signal.throwIfAborted();
    const { id, state, progress } = this.oldestUnread as UnreadProgress;
    this.unread.delete(id);
    return {
      type: 'progress',
      invocation: id,
      state,
      progress: this.runner.checkpoints.restoreValue(progress as string),
    };
  }
}
