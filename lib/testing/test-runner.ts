import { AbortScope } from '../async/abort-scope';
import { ManualClock } from '../async/manual-clock';
import { realTime } from '../async/real-time';
import { waitOptionsOf, type WaitOptions } from '../async/wait-options';
import type { Definition, FlatDefinition } from '../dsl/workflow';
import { Runner, type RunnerOptions } from '../durable/runner';
import { Engine } from '../engine/engine';
import type { EngineOptions } from '../engine/engine-options';
import { requireDuration, requireKnownOptions } from '../errors/check-arguments';
import { WorkflowError } from '../errors/workflow-error';
import type { StoreTransaction } from '../handler/store-transaction';
import type { Duration } from '../values/duration';
import { ManualWorker } from './manual-worker';
import { TestStore } from './test-store';
import { waitWithWork } from './wait-with-work';

/** The options of `testRunner`. */
export interface TestRunnerOptions<Listed extends Definition = FlatDefinition>
  extends
    Pick<RunnerOptions<Listed>, 'workflows' | 'retry' | 'eventTimeout' | 'retention'>,
    Pick<EngineOptions, 'container' | 'classes'> {
  /** Where the clock starts. Default: 0, the start of 1970. */
  readonly now?: Date | number;
  /** How long, in real time, to wait for a handler before going on without it. Default 500 ms. */
  readonly patience?: Duration;
}

/**
 * A runner that does its work only during `settle`, `advance` and an execution's `result` or `waitFor`. Calls that name no tenant
 * use `'test'`.
 */
export interface TestRunner extends Runner {
  readonly engine: Engine;
  readonly clock: ManualClock;
  /** Runs all work that is due, and all that falls due through it. A handler that outlasts `patience` is left running. */
  settle(): Promise<void>;
  /** Moves the clock on, and settles at each deadline on the way: timers, timeouts, and the pauses between tries. */
  advance(duration: Duration): Promise<void>;
  /**
   * Drops all that is not stored, as a kill would. Running handlers are aborted, and what they return is ignored.
   * A running `settle` or `advance` ends there, and a running `send` rejects with `runner_closed`.
   */
  crash(): Promise<void>;
  /** Runs SQL on the store's SQLite database, to make and read the tables that `step.inTransaction` writes. */
  query: StoreTransaction['query'];
}

const OPTIONS = ['workflows', 'container', 'now', 'classes', 'retry', 'eventTimeout', 'retention', 'patience'];
const DEFAULT_PATIENCE = 500;
/** With less, `result` would give up between two turns of the event loop. */
const LEAST_PATIENCE = 10;
/** How many times `patience` a wait lasts that can only end in an error. By default, Jest's own timeout comes later. */
const PATIENCES_TO_FAIL = 4;

/**
 * Opens a runner on a database in memory and a manual clock. Needs the package `libsql`.
 *
 * @example
 * const runner = await testRunner({ workflows: [Trip], container });
 * const trip = runner.execution(Trip);
 * await trip.start({ context: plan });
 * await runner.advance('1h');
 */
export async function testRunner(options: TestRunnerOptions<Definition>): Promise<TestRunner> {
  requireKnownOptions('testRunner', options, OPTIONS);
  const { workflows, container, now, classes, retry, eventTimeout } = options;
  const patience = Math.max(LEAST_PATIENCE, requireDuration('patience', options.patience ?? DEFAULT_PATIENCE));
  const limit = PATIENCES_TO_FAIL * patience;
  const clock = new ManualClock(now);
  const engine = new Engine({ container, classes, clock, tenantId: 'test' });
  const store = new TestStore(Math.max(limit, PATIENCES_TO_FAIL * DEFAULT_PATIENCE));
  const runner = await Runner.open({ engine, store, workflows, retry, eventTimeout });
  // Not the runner's own, which would go by a real timer.
  const retention = options.retention === undefined ? undefined : runner.retentionOf(options.retention);
  await runner.work();
  const worker = new ManualWorker(store, patience);
  const inherited = { execution: runner.execution.bind(runner), close: runner.close.bind(runner) };

  async function settle(): Promise<void> {
    if (await worker.begin()()) await retention?.removeExpired();
  }

  async function advance(duration: Duration): Promise<void> {
    const until = clock.now() + requireDuration('The time to advance', duration);
    const runDueWork = worker.begin();
    while ((await runDueWork()) && (clock.now() < until || clock.nextCallAt <= until)) {
      const next = Math.min(until, await store.nextDueAt(clock.now()), clock.nextCallAt);
      await clock.advance(Math.max(0, next - clock.now()));
    }
    await retention?.removeExpired();
  }

  function crash(): Promise<void> {
    return worker.interrupt(
      () => runner.forgetWork(),
      () => store.expireLeases(),
    );
  }

  function execution(definition: Definition, names?: Parameters<Runner['execution']>[1]): unknown {
    const handle = inherited.execution(definition, names);
    const own = { result: handle.result.bind(handle), waitFor: handle.waitFor.bind(handle) };
    async function withWork(
      name: string,
      terms: WaitOptions,
      begin: (terms: WaitOptions) => Promise<unknown>,
    ): Promise<unknown> {
      const { timeout, signal } = waitOptionsOf(name, terms);
      const wait = new AbortScope(signal && { signal });
      try {
        return await waitWithWork(begin({ timeout, signal: wait.signal }), worker, limit, () => handle.summary());
      } finally {
        // A wait that was given up would go on polling, and so keep the process alive.
        wait.abort();
      }
    }
    return Object.assign(handle, {
      result: (terms: WaitOptions = {}) => withWork('result', terms, own.result),
      waitFor: (goal: string, terms: WaitOptions = {}) => withWork('waitFor', terms, (each) => own.waitFor(goal, each)),
    });
  }

  /** The data is gone afterwards, so a handler that is held need not be waited for. */
  async function close(terms?: Parameters<Runner['close']>[0]): Promise<void> {
    const timer = realTime.setTimeout(() => void runner.forgetWork(), patience);
    try {
      await worker.stop();
      await inherited.close(terms);
    } finally {
      realTime.clearTimeout(timer);
    }
  }

  function work(): Promise<void> {
    return Promise.reject(new WorkflowError('not_allowed', 'A test runner has no worker. Call settle or advance.'));
  }

  const query: TestRunner['query'] = (sql, parameters) => store.query(sql, parameters);
  return Object.assign(runner, { engine, clock, settle, advance, crash, query, execution, close, work });
}
