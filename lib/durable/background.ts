import type { AbortScope } from '../async/abort-scope';
import { outsideAnyContext } from '../async/async-context';
import { callSafely } from '../async/call-safely';
import { realTime } from '../async/real-time';
import { repeat } from '../async/repeat';
import type { Ir } from '../compiler/ir';
import type { Definition } from '../dsl/workflow';
import { requireKnownOptions, requirePositive } from '../errors/check-arguments';
import { warn } from '../errors/warn';
import { WorkflowError } from '../errors/workflow-error';
import { messageOf } from '../values/thrown';
import { runInvocation, type InvocationProgress } from './invocation/run-invocation';
import type { Lingering } from './invocation/work';
import { handleNext } from './operations/handle-next';
import type { Retention } from './retention';
import type { RunnerContext } from './runner-context';
import type { ExecutionKey, WorkflowVersion, WorkKey, WorkKind, WorkOrder } from './store';
import { TenantTurns } from './tenant-turns';

/** The options of `runner.work`. */
export interface WorkOptions {
  /** How many executions this process works on at once. Default 16. */
  readonly concurrency?: number;
  /** How many invocations this process runs at once. They take none of the slots above. Default 16. */
  readonly invocations?: number;
  /** Hears of failures of the store, after which the worker goes on. Default: a process warning. */
  readonly onError?: (error: unknown) => void;
}

/** After so many events, an execution's turn ends, so that long queues keep nobody else waiting for long. */
const MOST_IN_A_ROW = 10;
/** How many turns `handleDue` takes before it looks for work that has fallen due meanwhile. */
const TURNS_AT_ONCE = 16;
const DEFAULT_SLOTS = 16;
const LOOK_AGAIN_AFTER = 1000;
const LINGERING_TIME = 500;
const LINGERING_INTERVAL = 20;

/** The work that nobody waits for: queued events, timers, invocations and retention. */
export class Background {
  private stopping: Promise<(() => Promise<void>)[]> | undefined = undefined;

  constructor(
    private readonly runner: RunnerContext,
    private readonly retention: Retention | undefined,
  ) {}

  async start(options: WorkOptions): Promise<void> {
    requireKnownOptions('work', options, ['concurrency', 'invocations', 'onError']);
    if (this.stopping !== undefined) throw new WorkflowError('invalid_argument', 'This runner is working already.');
    const { concurrency = DEFAULT_SLOTS, invocations = DEFAULT_SLOTS, onError = warnOfFailure } = options;
    const { clock } = this.runner.core.settings;
    const report = (thrown: unknown): void => callSafely('onError', () => outsideAnyContext(() => onError(thrown)));
    const orders: WorkOrder[] = [
      {
        kind: 'events',
        workflows: this.versions('events'),
        concurrency: requirePositive('concurrency', concurrency),
        clock,
        report,
        drain: async (key) => (await this.drain(key, 'work')).dueAt,
      },
      {
        kind: 'invocations',
        workflows: this.versions('invocations'),
        concurrency: requirePositive('invocations', invocations),
        clock,
        report,
        drain: async (key) => (await this.invoke(key, lingerBriefly)).dueAt,
      },
    ];
    this.stopping = this.startAll(
      orders.filter(({ kind, workflows }) => kind === 'events' || workflows.length > 0),
      report,
    );
    await this.stopping.catch((thrown: unknown) => {
      this.stopping = undefined;
      throw thrown;
    });
  }

  async stop(): Promise<void> {
    await Promise.all((await this.stopping?.catch(() => undefined))?.map((stop) => stop()) ?? []);
  }

  /** Invocations run side by side, and events go on meanwhile, since one may be what another waits for. */
  async handleDue(): Promise<number> {
    const { calls, core, store } = this.runner;
    const turns = new TenantTurns(store.dueWork('invocations'), this.versions('invocations'));
    const running = new Map<number, Promise<void>>();
    const passedOver = new Set<number>();
    let [total, ends] = [0, 0];
    const failures: unknown[] = [];
    const lingering = new Set<Parameters<Lingering>[0]>();
    let wake = (): void => undefined;
    const onChange = (): void => void (ends++, wake());
    const linger: Lingering = (look) => {
      lingering.add(look);
      if (failures.length > 0) void Promise.resolve().then(() => look(true));
      onChange();
      return () => void lingering.delete(look);
    };
    try {
      for (let endsSeen = -1; failures.length === 0 && (running.size > 0 || ends > endsSeen);) {
        // Parents stay in hand for as long as anything else runs.
        if (ends === endsSeen && lingering.size === running.size)
          await Promise.all([...lingering].map((look) => look(true)));
        if (ends === endsSeen) {
          // A stage may be waiting for work that it has itself made due.
          const timer = realTime.setTimeout(onChange, LOOK_AGAIN_AFTER);
          await new Promise<void>((resolve) => (wake = resolve));
          realTime.clearTimeout(timer);
        }
        endsSeen = ends;
        // Only a call that comes after `close` is refused. One that was running ends quietly.
        if (ends > 0 && calls.isClosing) break;
        const events = await this.handleDueEvents();
        total += events;
        if (calls.isClosing) break;
        const [room, excluded] = [DEFAULT_SLOTS - running.size, new Set([...running.keys(), ...passedOver])];
        const due =
          room === 0 ? [] : await calls.admitRead(() => turns.take(room, core.settings.clock.now(), excluded));
        for (const { id, key } of due) {
          const count = ({ handled }: InvocationProgress): unknown => (handled ? total++ : passedOver.add(id));
          const ended = this.invoke(key, linger).then(count, (thrown: unknown) => failures.push(thrown));
          running.set(
            id,
            ended.then(() => void (running.delete(id), onChange())),
          );
        }
      }
    } catch (thrown) {
      // Nothing else would let the lingering parents go.
      failures.push(thrown);
    }
    await Promise.all([...running.values(), ...[...lingering].map((look) => look(true))]);
    if (failures.length > 0) throw failures[0];
    await this.retention?.removeExpired();
    return total;
  }

  private async handleDueEvents(): Promise<number> {
    const { calls, core, store } = this.runner;
    const turns = new TenantTurns(store.dueWork('events'), this.versions('events'));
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

  private async startAll(orders: readonly WorkOrder[], report: WorkOrder['report']): Promise<(() => Promise<void>)[]> {
    const stops: (() => Promise<void>)[] = [];
    try {
      for (const order of orders) stops.push(await this.runner.store.work(order));
      if (this.retention !== undefined) stops.push(this.retention.start(report));
      return stops;
    } catch (thrown) {
      await Promise.all(stops.map((stop) => stop()));
      throw thrown;
    }
  }

  /** A workflow with no `invoke` needs no worker for invocations, unless an earlier version may have had one. */
  private versions(kind: WorkKind): WorkflowVersion[] {
    const compiled = [...this.runner.definitions.values()].map(
      (definition) => this.runner.core.linker.compile(definition).ir,
    );
    const mayInvoke = ({ profile, version, states }: Ir): boolean =>
      profile === 'flow' || version > 1 || states.some(({ invoke }) => invoke);
    return compiled.filter((ir) => kind === 'events' || mayInvoke(ir)).map(({ id, version }) => ({ id, version }));
  }

  private invoke({ workflow, invocation }: WorkKey, linger: Lingering): Promise<InvocationProgress> {
    return runInvocation(
      this.runner,
      invocation as string,
      this.runner.definitions.get(workflow) as Definition,
      linger,
    );
  }

  /** Handles what is due of one execution. */
  private async drain(key: ExecutionKey, by: 'work' | 'handleDue'): Promise<{ handled: number; dueAt: number | null }> {
    const { runner } = this;
    const { calls } = runner;
    const { clock } = runner.core.settings;
    const target = { key, definition: this.runner.definitions.get(key.workflow) as Definition };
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

/** Looks for children's ends for a moment, and then frees the slot. */
function lingerBriefly(look: Parameters<Lingering>[0]): () => void {
  const until = realTime.now() + LINGERING_TIME;
  const stop = repeat(LINGERING_INTERVAL, () => look(realTime.now() > until));
  return () => void stop();
}

function warnOfFailure(thrown: unknown): void {
  warn(`A worker had a failure, and keeps running: ${messageOf(thrown)}`);
}
