import { badEventName } from '../core/macrostep/refusals';
import type { StartOptions } from '../core/macrostep/start-turn';
import type { Result, Runtime } from '../core/snapshot/runtime';
import { requireKnownOptions } from '../errors/check-arguments';
import type { Committer } from './committer';
import type { Dispatcher } from './dispatcher';
import type { SendOptions, SendResult } from './durable-execution';
import { enqueue } from './operations/enqueue';
import { summaryOf, type ExecutionSummary } from './operations/list-executions';
import { readLog } from './operations/read-log';
import { send, type Sent } from './operations/send';
import { start } from './operations/start';
import type { Target } from './operations/target';
import { unpark } from './operations/unpark';
import type { LogEntry } from './records/log-entry';
import { claimFor, payloadFrom, storedEvent } from './records/stored-payload';
import { runtimeFrom } from './records/stored-runtime';
import type { Store } from './store';

/** The runner's side of a `DurableExecution`. */
export class ExecutionHandle {
  readonly tenantId: string;
  readonly executionId: string;
  private readonly committer: Committer;

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly target: Target,
  ) {
    this.tenantId = target.key.tenantId;
    this.executionId = target.key.executionId;
    this.committer = dispatcher.committer;
  }

  async start(options: StartOptions = {}): Promise<Result> {
    requireKnownOptions('start', options, ['context', 'meta']);
    return this.dispatcher.runEvent(this.target.key, 'init', () => start(this.committer, this.target, options));
  }

  // Not `async`, which would await the answer to a handler's own send on that handler's behalf.
  send(event: unknown, payload?: unknown, options: SendOptions = {}): Promise<SendResult> {
    try {
      const sent = this.prepare('send', event, payload, options);
      return this.dispatcher.runEvent(this.target.key, sent.stored.event, () =>
        send(this.committer, this.target, sent),
      );
    } catch (thrown) {
      return Promise.reject(thrown);
    }
  }

  enqueue(event: unknown, payload?: unknown, options: SendOptions = {}): Promise<{ repeated: boolean }> {
    return this.dispatcher.run(
      () => enqueue(this.committer, this.target.key, this.prepare('enqueue', event, payload, options)),
      true,
    );
  }

  async get(): Promise<Runtime | undefined> {
    const { key, definition } = this.target;
    const loaded = await this.dispatcher.run(() => this.committer.store.load(key));
    return loaded && runtimeFrom(this.committer.core, definition, key, loaded.row);
  }

  async summary(): Promise<ExecutionSummary | undefined> {
    const loaded = await this.dispatcher.run(() => this.committer.store.load(this.target.key));
    return loaded && summaryOf({ ...loaded.row, executionId: this.executionId });
  }

  async *log(): AsyncIterableIterator<LogEntry> {
    const { core, store } = this.committer;
    const log: Store['log'] = (...query) => this.dispatcher.run(() => store.log(...query));
    for await (const { types, ...entry } of readLog({ log }, this.target.key)) {
      yield types === undefined ? entry : { ...entry, payload: payloadFrom({ ...entry, types }, core.conversions) };
    }
  }

  retry(): Promise<void> {
    return this.unpark('retry');
  }

  discard(): Promise<void> {
    return this.unpark('discard');
  }

  async remove(): Promise<boolean> {
    const query = { ...this.target.key, before: Number.MAX_SAFE_INTEGER, limit: 1 };
    return (await this.dispatcher.run(() => this.committer.store.remove(query), true)) > 0;
  }

  private unpark(action: 'retry' | 'discard'): Promise<void> {
    const { core, store } = this.committer;
    return this.dispatcher.run(() => unpark(store, this.target.key, action, core.settings.clock.now()), true);
  }

  private prepare(method: string, event: unknown, payload: unknown, options: SendOptions): Sent {
    if (typeof event !== 'string') throw badEventName(event);
    requireKnownOptions(method, options, ['idempotencyKey']);
    const stored = storedEvent(this.committer.core, event, payload);
    return { stored, claim: claimFor(options.idempotencyKey, stored) };
  }
}
