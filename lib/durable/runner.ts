import { systemClock } from '../async/clock';
import type { Retry } from '../definition/route';
import type { StateOf } from '../dsl/types/names';
import type { Definition, FlatDefinition, Workflow } from '../dsl/workflow';
import { Engine } from '../engine/engine';
import { requireDuration, requireKnownOptions } from '../errors/check-arguments';
import { WorkflowError } from '../errors/workflow-error';
import { Registry } from '../registry/registry';
import { isDate } from '../values/built-in';
import { describeValue, quote } from '../values/describe-value';
import type { Duration } from '../values/duration';
import { EMPTY_OBJECT } from '../values/empty';
import { isPlainObject } from '../values/plain-object';
import { suggest } from '../values/suggest';
import { Background, type WorkOptions } from './background';
import { Calls } from './calls';
import { newDispatcher } from './dispatcher';
import type { DurableExecution } from './durable-execution';
import { ExecutionHandle } from './execution-handle';
import { ExecutionLocks } from './execution-locks';
import { countExecutions, type ExecutionCounts } from './operations/count-executions';
import {
  listAcrossTenants,
  listExecutions,
  type ExecutionPage,
  type ListOptions,
  type SummaryWithTenant,
} from './operations/list-executions';
import { Retention } from './retention';
import { retryPolicyFrom } from './retry-policy';
import type { RunnerContext } from './runner-context';
import { storableName } from './storable-name';
import type { Store } from './store';
import { childWorkflowOf, countedStatesOf, targetOf, workflowOf } from './target';
import { ChangeFeed } from './waiting/change-feed';

/** The options of `Runner.open`. */
export interface RunnerOptions<Listed extends Definition = FlatDefinition> {
  /** Default: a new one on tsyringe's root container. */
  readonly engine?: Engine;
  /** The runner opens and closes it. */
  readonly store: Store;
  readonly workflows: readonly Listed[];
  /** For queued events and timers whose handlers throw. Default: 10 attempts, with pauses from 1 s up to 5 min. */
  readonly retry?: Partial<Retry>;
  /**
   * How long one try at an event may take. Then `step.signal` aborts, and it fails with `timeout`. Default: no limit.
   * It covers the handlers, the writes and the `afterCommit` callbacks.
   */
  readonly eventTimeout?: Duration;
  /** How long to keep finished executions, such as `'30d'`. `work` and `handleDue` then remove those of all tenants. Default: for ever. */
  readonly retention?: Duration;
}

const REMOVED_AT_ONCE = 500;

/**
 * Runs executions that outlive the process. An event that has been acknowledged is never lost, and changes the state
 * exactly once.
 *
 * @example
 * const runner = await Runner.open({ store: new SqliteStore('orders.db'), workflows: [Order] });
 * const order = runner.execution(Order, { tenantId: 'acme', executionId: 'o-17' });
 * await order.start({ context: cart });
 * await order.send('pay', payment, { idempotencyKey: 'webhook-981' });
 */
export class Runner {
  /** @internal */
  readonly context: RunnerContext;
  /** @internal */
  private readonly background: Background;
  private readonly definitions = new Map<string, Definition>();
  private closed: Promise<void> | undefined = undefined;

  private constructor(options: RunnerOptions<Definition>) {
    requireKnownOptions('Runner.open', options, ['engine', 'store', 'workflows', 'retry', 'eventTimeout', 'retention']);
    const { engine = new Engine(), store, workflows } = options;
    if (
      !(engine instanceof Engine) ||
      typeof (store as Partial<Store> | undefined)?.commit !== 'function' ||
      !Array.isArray(workflows)
    ) {
      throw new WorkflowError(
        'invalid_argument',
        "Runner.open takes a 'store', a list of 'workflows', and an optional 'engine'.",
      );
    }
    for (const definition of new Registry({ engine }).register(...options.workflows).definitions()) {
      // Not `engine.link`, which links the child that a parent names: the runner may have a subclass in its place.
      const { workflow } = engine.core.linker.programFor(engine.core.linker.compile(definition));
      this.definitions.set(storableName("A workflow's id", workflow.ir.id), definition);
    }
    const { core, checkpoints } = engine;
    const eventTimeout =
      options.eventTimeout === undefined ? undefined : requireDuration('eventTimeout', options.eventTimeout);
    const [policy, calls] = [retryPolicyFrom(options.retry), new Calls(core.settings.clock, eventTimeout)];
    this.context = {
      id: crypto.randomUUID(),
      policy,
      core,
      checkpoints,
      store,
      definitions: this.definitions,
      dispatcher: newDispatcher(() => this.context),
      calls,
      locks: new ExecutionLocks(),
      leases: new Map(),
      changes: new ChangeFeed(store.statuses),
    };
    for (const definition of this.definitions.values()) {
      const workflow = core.linker.compile(definition);
      for (const child of core.linker.programFor(workflow).children)
        childWorkflowOf(this.context, workflow.label, child.definition);
    }
    const retention = options.retention === undefined ? undefined : this.retentionOf(options.retention);
    this.background = new Background(this.context, retention);
  }

  /** Links the workflows, opens the store, and brings its schema up to date. */
  static async open(options: RunnerOptions<Definition>): Promise<Runner> {
    const runner = new Runner(options);
    await options.store.open();
    return runner;
  }

  /** Names an execution. `executionId` defaults to a random UUID, for one that is yet to be started. */
  execution<W extends Workflow>(
    definition: Definition<W>,
    options?: { readonly tenantId?: string; readonly executionId?: string },
  ): DurableExecution<W>;
  execution(definition: Definition, options: { tenantId?: unknown; executionId?: unknown } = {}): unknown {
    requireKnownOptions('execution', options, ['tenantId', 'executionId']);
    const executionId = 'executionId' in options ? options.executionId : crypto.randomUUID();
    return new ExecutionHandle(this.context, targetOf(this.context, definition, options.tenantId, executionId));
  }

  /** One page of one tenant's executions of a workflow. */
  list<W extends Workflow>(
    definition: Definition<W>,
    options?: ListOptions<StateOf<NoInfer<W>>>,
  ): Promise<ExecutionPage>;
  async list(definition: Definition, options: ListOptions = {}): Promise<ExecutionPage> {
    requireKnownOptions('list', options, ['tenantId', 'state', 'parked', 'limit', 'after']);
    const { tenantId, workflow } = this.scopeOf(definition, options.tenantId);
    this.requireState(definition, options.state);
    return this.context.calls.admitRead(() => listExecutions(this.context.store, tenantId, workflow, options));
  }

  /**
   * For operators: one page of all tenants' executions of a workflow, in the order of tenants and then of ids.
   *
   * @example
   * const { items } = await runner.listAcrossTenants(Order, { parked: true });
   * for (const { tenantId, executionId } of items) await runner.execution(Order, { tenantId, executionId }).retry();
   */
  listAcrossTenants<W extends Workflow>(
    definition: Definition<W>,
    options?: Omit<ListOptions<StateOf<NoInfer<W>>>, 'tenantId'>,
  ): Promise<ExecutionPage<SummaryWithTenant>>;
  async listAcrossTenants(definition: Definition, options: ListOptions = {}): Promise<ExecutionPage> {
    requireKnownOptions('listAcrossTenants', options, ['state', 'parked', 'limit', 'after']);
    const workflow = workflowOf(this.context, definition);
    this.requireState(definition, options.state);
    return this.context.calls.admitRead(() => listAcrossTenants(this.context.store, workflow, options));
  }

  /**
   * How many executions of a workflow one tenant has.
   *
   * @example
   * const { running, parked, finished, states } = await runner.count(Order, { tenantId: 'acme' });
   */
  count<W extends Workflow>(
    definition: Definition<W>,
    options?: { readonly tenantId?: string },
  ): Promise<ExecutionCounts<StateOf<W>>>;
  async count(definition: Definition, options: { readonly tenantId?: string } = {}): Promise<ExecutionCounts> {
    requireKnownOptions('count', options, ['tenantId']);
    return this.countOf(definition, this.scopeOf(definition, options.tenantId).tenantId);
  }

  /** For operators: like `count`, for all tenants together. */
  countAcrossTenants<W extends Workflow>(definition: Definition<W>): Promise<ExecutionCounts<StateOf<W>>>;
  async countAcrossTenants(definition: Definition, options?: unknown): Promise<ExecutionCounts> {
    // Whoever passes a `tenantId` must not take the answer for that tenant's.
    if (isPlainObject(options)) throw new WorkflowError('invalid_argument', 'countAcrossTenants takes no options.');
    return this.countOf(definition, null);
  }

  /** Deletes one tenant's executions that are done, with their logs and keys, and says how many. Default: all of them. */
  async removeFinished(
    definition: Definition,
    options: { readonly tenantId?: string; readonly before?: Date | number } = {},
  ): Promise<number> {
    requireKnownOptions('removeFinished', options, ['tenantId', 'before']);
    const { before = Number.MAX_SAFE_INTEGER } = options;
    if (!Number.isFinite(isDate(before) ? before.getTime() : before)) {
      throw new WorkflowError(
        'invalid_argument',
        `before must be a date or milliseconds since 1970, got ${describeValue(before)}.`,
      );
    }
    const query = {
      ...this.scopeOf(definition, options.tenantId),
      before: Math.ceil(Number(before)),
      limit: REMOVED_AT_ONCE,
    };
    // In parts, so that no transaction holds the store for long.
    let total = 0;
    for (let removed = REMOVED_AT_ONCE; removed === REMOVED_AT_ONCE; total += removed) {
      removed = await this.context.calls.admitWrite(() => this.context.store.remove(query));
    }
    return total;
  }

  /** Makes this process handle queued events, timers and invocations until `close`. Resolves once it has begun. */
  work(options: WorkOptions = {}): Promise<void> {
    return this.context.calls.admitRead(() => this.background.start(options));
  }

  /** Handles the queued events, timers and invocations that are due now, and says how many: for a test, or a job run by cron. */
  handleDue(): Promise<number> {
    return this.background.handleDue();
  }

  /**
   * Takes no more work, lets running events finish, and closes the store. After `timeout` it aborts their `step.signal`
   * and waits no longer. Nothing of those events is stored, and queued ones stay for another worker.
   *
   * @example
   * process.once('SIGTERM', () => void runner.close({ timeout: '20s' }));
   */
  close(options?: { readonly timeout?: Duration }): Promise<void>;
  async close(options?: unknown): Promise<void> {
    const { calls } = this.context;
    if (calls.caller !== undefined) {
      throw new WorkflowError(
        'self_send',
        'A handler cannot close its runner, because close waits for all handlers. Close it from outside the handler.',
      );
    }
    // `close` may be a listener itself, and be given the name of a signal or an event.
    const { timeout } = isPlainObject(options)
      ? (requireKnownOptions('close', options, ['timeout']), options)
      : EMPTY_OBJECT;
    // On the system's clock, since a manual one would never get there.
    const cancel =
      timeout === undefined
        ? undefined
        : systemClock.schedule(() => calls.abortAll(), requireDuration('timeout', timeout));
    await (this.closed ??= this.shutDown()).finally(cancel);
  }

  /** @internal */
  retentionOf(period: unknown): Retention {
    return new Retention(this.context, [...this.definitions.keys()], requireDuration('retention', period));
  }

  /** @internal Goes on as a process that has just started would, with nothing stored of what was running. */
  async forgetWork(): Promise<void> {
    const { context } = this;
    context.id = crypto.randomUUID();
    for (const lease of context.leases.values()) lease.lose();
    context.calls.abortAll();
    await context.calls.whenIdle();
  }

  private async shutDown(): Promise<void> {
    this.context.calls.close();
    try {
      await this.background.stop();
    } finally {
      await this.context.calls.whenIdle();
      await this.context.store.close();
    }
  }

  private countOf(definition: Definition, tenantId: string | null): Promise<ExecutionCounts> {
    const { calls, store } = this.context;
    const workflow = workflowOf(this.context, definition);
    const names = countedStatesOf(this.context, definition).map(({ name }) => name);
    return calls.admitRead(() => countExecutions(store, { tenantId, workflow }, names));
  }

  private requireState(definition: Definition, state: string | undefined): void {
    const { ir, chart } = this.context.core.linker.compile(definition);
    if (state === undefined || chart.states.has(state)) return;
    const message = `${quote(ir.id)} has no state ${describeValue(state)}.${suggest(String(state), chart.states.keys())}`;
    throw new WorkflowError('unknown_state', message);
  }

  private scopeOf(definition: Definition, tenantId: unknown): { tenantId: string; workflow: string } {
    const workflow = workflowOf(this.context, definition);
    return { tenantId: storableName('tenantId', this.context.core.tenantFor(tenantId)), workflow };
  }
}
