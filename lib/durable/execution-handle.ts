import type { WaitOptions } from '../async/wait-options';
import type { Runtime, StartOptions } from '../core';
import { badEventName, requireKnownOptions } from '../errors/check-arguments';
import { WorkflowError } from '../errors/workflow-error';
import { describeValue } from '../values/describe-value';
import type { SendOptions, SendResult } from './durable-execution';
import { cancelAndTell } from './operations/cancel';
import { enqueue } from './operations/enqueue';
import { summaryOfLoaded, type ExecutionSummary } from './operations/list-executions';
import { readLog } from './operations/read-log';
import { send } from './operations/send';
import { copyOfStart, start } from './operations/start';
import { unparkAndTell } from './operations/unpark';
import { restoreEntry, type LogEntry } from './records/log-entry';
import { submissionOf, type Submission } from './records/stored-event';
import { restoreSnapshot } from './records/stored-snapshot';
import type { RunnerContext, Target } from './runner-context';
import type { Loaded, Store } from './store';
import { result } from './waiting/result';
import { waitFor } from './waiting/wait-for';
import { watch, type ExecutionUpdate, type WatchOptions } from './waiting/watch';

interface CallOptions extends SendOptions {
  readonly transaction?: unknown;
}

/** The runner's side of a `DurableExecution`. */
export class ExecutionHandle {
  readonly tenantId: string;
  readonly executionId: string;

  constructor(
    private readonly runner: RunnerContext,
    private readonly target: Target,
  ) {
    this.tenantId = target.key.tenantId;
    this.executionId = target.key.executionId;
  }

  async start(options: StartOptions & { readonly ifAbsent?: unknown } = {}): Promise<SendResult> {
    requireKnownOptions('start', options, ['context', 'meta', 'input', 'ifAbsent']);
    const { ifAbsent = false, ...rest } = options;
    if (typeof ifAbsent !== 'boolean')
      throw new WorkflowError('invalid_argument', `ifAbsent must be true or false, got ${describeValue(ifAbsent)}.`);
    return start(this.runner, this.target, rest, ifAbsent);
  }

  // Not `async`: that would await a handler's send to its own execution, and so count as the handler awaiting it.
  send(event: unknown, payload?: unknown, options: CallOptions = {}): Promise<SendResult> {
    try {
      requireKnownOptions('send', options, ['idempotencyKey', 'start']);
      return send(this.runner, this.target, this.submission(event, payload, options), this.startOf(options));
    } catch (thrown) {
      return Promise.reject(thrown);
    }
  }

  enqueue(event: unknown, payload?: unknown, options: CallOptions = {}): Promise<{ repeated: boolean }> {
    const { runner, target } = this;
    return runner.calls.admitHandlers((call) => {
      requireKnownOptions('enqueue', options, ['idempotencyKey', 'start', 'transaction']);
      const { transaction } = options;
      return enqueue(
        runner,
        target,
        { submission: this.submission(event, payload, options), start: this.startOf(options), transaction },
        call,
      );
    });
  }

  async get(): Promise<Runtime | undefined> {
    const loaded = await this.load();
    return loaded && restoreSnapshot(this.runner.checkpoints, this.target, loaded.row);
  }

  async summary(): Promise<ExecutionSummary | undefined> {
    const loaded = await this.load({ head: true });
    return loaded && this.runner.calls.admitRead(() => summaryOfLoaded(this.runner.store, this.target.key, loaded));
  }

  async *log(): AsyncIterableIterator<LogEntry> {
    const { calls, checkpoints, store } = this.runner;
    const log: Store['log'] = (...query) => calls.admitRead(() => store.log(...query));
    for await (const entry of readLog({ log }, this.target.key)) yield restoreEntry(checkpoints, entry);
  }

  result(options: WaitOptions = {}): Promise<unknown> {
    return result(this.runner, this.target, options);
  }

  waitFor(goal: unknown, options: WaitOptions = {}): Promise<Runtime> {
    return waitFor(this.runner, this.target, goal, options);
  }

  watch(options: WatchOptions = {}): AsyncIterableIterator<ExecutionUpdate> {
    return watch(this.runner, this.target.key, options);
  }

  cancel(reason?: unknown): Promise<boolean> {
    const { runner, target } = this;
    return runner.calls.admitWrite(() => cancelAndTell(runner, target.key, reason));
  }

  retry(): Promise<void> {
    return unparkAndTell(this.runner, this.target.key, 'retry');
  }

  discard(): Promise<void> {
    return unparkAndTell(this.runner, this.target.key, 'discard');
  }

  async remove(): Promise<boolean> {
    const query = { ...this.target.key, before: Number.MAX_SAFE_INTEGER, limit: 1 };
    return (await this.runner.calls.admitWrite(() => this.runner.store.remove(query))) > 0;
  }

  private load(also?: Parameters<Store['load']>[1]): Promise<Loaded | undefined> {
    const { calls, store } = this.runner;
    return calls.admitRead(() => store.load(this.target.key, also));
  }

  private startOf({ start }: CallOptions): StartOptions | undefined {
    if (start === undefined) return undefined;
    requireKnownOptions('start', start, ['context', 'meta']);
    return copyOfStart(this.runner, start);
  }

  private submission(event: unknown, payload: unknown, options: SendOptions): Submission {
    if (typeof event !== 'string') throw badEventName(event);

    const { secrets } = this.runner.core.linker.compile(this.target.definition);
    return submissionOf(this.runner.checkpoints, event, payload, options.idempotencyKey, secrets.of(event));
  }
}
