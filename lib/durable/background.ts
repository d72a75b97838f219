import type { AbortScope } from '../async/abort-scope';
import { outsideAnyContext } from '../async/async-context';
import { callSafely } from '../async/call-safely';
import type { Definition } from '../dsl/workflow';
import { requireKnownOptions, requirePositive } from '../errors/check-arguments';
import { warn } from '../errors/warn';
import { WorkflowError } from '../errors/workflow-error';
import { messageOf } from '../values/thrown';
import { handleNext } from './operations/handle-next';
import type { RunnerContext } from './runner-context';
import type { ExecutionKey, WorkflowVersion } from './store';
import { TenantTurns } from './tenant-turns';

/** The options of `runner.work`. */
export interface WorkOptions {
  /** How many executions this process works on at once. Default 16. */
  readonly concurrency?: number;
  /** Hears of failures of the store, after which the worker goes on. Default: a process warning. */
  readonly onError?: (error: unknown) => void;
}

/** After so many events, an execution's turn ends, so that long queues keep nobody else waiting for long. */
const MOST_IN_A_ROW = 10;
/** How many turns `handleDue` takes before it looks for work that has fallen due meanwhile. */
const TURNS_AT_ONCE = 16;

/** The work that nobody waits for: queued events and timers. */
export class Background {
  private stopping: Promise<() => Promise<void>> | undefined = undefined;

  constructor(
    private readonly runner: RunnerContext,
    private readonly definitions: ReadonlyMap<string, Definition>,
  ) {}

  async start(options: WorkOptions): Promise<void> {
    requireKnownOptions('work', options, ['concurrency', 'onError']);
    if (this.stopping !== undefined) throw new WorkflowError('invalid_argument', 'This runner is working already.');
    const { concurrency = 16, onError = warnOfFailure } = options;
    const { core, store } = this.runner;
    this.stopping = store.work({
      workflows: this.versions(),
      concurrency: requirePositive('concurrency', concurrency),
      clock: core.settings.clock,
      drain: async (key) => (await this.drain(key, 'work')).dueAt,
      report: (thrown) => callSafely('onError', () => outsideAnyContext(() => onError(thrown))),
    });
    await this.stopping.catch((thrown: unknown) => {
      this.stopping = undefined;
      throw thrown;
    });
  }

  async stop(): Promise<void> {
    const stop = await this.stopping?.catch(() => undefined);
    await stop?.();
  }

  async handleDue(): Promise<number> {
    const { calls, core, store } = this.runner;
    const turns = new TenantTurns(store.dueExecutions(), this.versions());
    // One that had nothing to handle was left to a newer version, or another process was quicker. If it is due again
    // and again has nothing, it is passed over, or this would never end.
    const [idle, passedOver] = [new Set<number>(), new Set<number>()];
    for (let total = 0; ;) {
      const due = await calls.admitRead(() => turns.take(TURNS_AT_ONCE, core.settings.clock.now(), passedOver));
      for (const { id, key } of due) {
        const { handled } = await this.drain(key, 'handleDue');
        if (handled > 0) idle.delete(id);
        else (idle.has(id) ? passedOver : idle).add(id);
        total += handled;
      }
      if (due.length === 0 || calls.isClosing) return total;
    }
  }

  private versions(): WorkflowVersion[] {
    const { linker } = this.runner.core;
    return [...this.definitions].map(([id, definition]) => ({ id, version: linker.compile(definition).ir.version }));
  }

  /** Handles what is due of one execution. */
  private async drain(key: ExecutionKey, by: 'work' | 'handleDue'): Promise<{ handled: number; dueAt: number | null }> {
    const { runner } = this;
    const { calls } = runner;
    const { clock } = runner.core.settings;
    const target = { key, definition: this.definitions.get(key.workflow) as Definition };
    const next = (call: AbortScope): ReturnType<typeof handleNext> =>
      outsideAnyContext(() => handleNext(runner, target, call)).catch((thrown: unknown) => {
        // `close` gave up on the event, which stays due for another worker.
        if (call.isAborted && thrown === call.signal.reason) return { handled: false, dueAt: clock.now() };
        throw thrown;
      });
    let handled = 0;
    while (handled < MOST_IN_A_ROW && !calls.isClosing) {
      const progress = await (by === 'work' ? calls.admitWorker(next) : calls.admitEvent(key, by, next));
      if (progress.handled) handled++;
      const { dueAt } = progress;
      if (!progress.handled || dueAt === null || dueAt > clock.now()) return { handled, dueAt };
    }
    return { handled, dueAt: clock.now() };
  }
}

function warnOfFailure(thrown: unknown): void {
  warn(`A worker goes on after a failure: ${messageOf(thrown)}`);
}
