import { ManualClock } from '../async/manual-clock';
import { Runner, type RunnerOptions } from '../durable/runner';
import { SqliteStore } from '../durable/sqlite/sqlite-store';
import { Engine } from '../engine/engine';
import type { EngineOptions } from '../engine/engine-options';
import { requireDuration, requireKnownOptions } from '../errors/check-arguments';
import type { StoreTransaction } from '../handler/store-transaction';
import type { Duration } from '../values/duration';

/** The options of `testRunner`. */
export interface TestRunnerOptions
  extends Pick<RunnerOptions, 'workflows' | 'retry' | 'retention'>, Pick<EngineOptions, 'container' | 'classes'> {
  /** Where the clock starts. Default: 0, the start of 1970. */
  readonly now?: Date | number;
}

/** A runner that does its work only when a test tells it to. Calls that name no tenant use `'test'`. */
export interface TestRunner extends Runner {
  readonly engine: Engine;
  readonly clock: ManualClock;
  /** Runs all work that is due, and all that falls due through it. It waits for each stage that is running. */
  settle(): Promise<void>;
  /** Moves the clock on, and settles at each deadline on the way: timers, and the pauses between tries. */
  advance(duration: Duration): Promise<void>;
  /** Drops all that is not stored, as a kill would. Running handlers are aborted, and what they return is ignored. */
  crash(): Promise<void>;
  /** Runs SQL on the store's SQLite database, to make and read the tables that `step.inTransaction` writes. */
  query: StoreTransaction['query'];
}

/**
 * Opens a runner on a database in memory and a manual clock. Needs the package `libsql`.
 *
 * @example
 * const runner = await testRunner({ workflows: [Trip], container });
 * const trip = runner.execution(Trip);
 * await trip.start({ context: plan });
 * await runner.advance('1h');
 */
export async function testRunner(options: TestRunnerOptions): Promise<TestRunner> {
  requireKnownOptions('testRunner', options, ['workflows', 'container', 'now', 'classes', 'retry', 'retention']);
  const { workflows, container, now, classes, retry, retention } = options;
  const clock = new ManualClock(now);
  const engine = new Engine({ container, classes, clock, tenantId: 'test' });
  const store = new SqliteStore(':memory:');
  const runner = await Runner.open({ engine, store, workflows, retry, retention });
  const query: TestRunner['query'] = (sql, parameters) => store.query(sql, parameters);
  const settle = async (): Promise<void> => void (await runner.handleDue());

  async function nextDeadline(until: number): Promise<number> {
    const sql = `
      SELECT min(due_at) AS due FROM (
        SELECT due_at FROM stemflow_executions UNION ALL SELECT due_at FROM stemflow_invocations
      ) WHERE due_at > $1`;
    const { rows } = await query<{ due: number | null }>(sql, [Math.floor(clock.now())]);
    return Math.min(until, rows[0]?.due ?? until);
  }

  async function advance(duration: Duration): Promise<void> {
    const until = clock.now() + requireDuration('The time to advance', duration);
    await settle();
    do {
      await clock.advance((await nextDeadline(until)) - clock.now());
      await settle();
    } while (clock.now() < until);
  }

  async function crash(): Promise<void> {
    await runner.forgetWork();
    await query('UPDATE stemflow_invocations SET leased_until = 0');
  }

  return Object.assign(runner, { engine, clock, settle, advance, crash, query });
}
