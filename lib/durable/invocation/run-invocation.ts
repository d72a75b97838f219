import { AbortScope } from '../../async/abort-scope';
import { outsideAnyContext } from '../../async/async-context';
import { InvocationScope } from '../../core';
import type { Definition } from '../../dsl/workflow';
import { isRunnerClosed, WorkflowError } from '../../errors/workflow-error';
import { eventOf, invocationGone, type InvocationError, type InvocationOutcome } from '../../execution/invocation';
import type { LinkedRoute } from '../../pipeline/link-route';
import type { Ending } from '../../pipeline/supervised-run';
import { quote } from '../../values/describe-value';
import { isEventsFault } from '../commit';
import type { ClaimedRow, InvocationCommand, PacketRow } from '../invocation-rows';
import { errorRecord } from '../records/log-entry';
import { versionOf } from '../records/stored-snapshot';
import { processEnded } from '../records/tries';
import type { Trouble } from '../records/trouble';
import { retryAtAfter } from '../retry-policy';
import type { RunnerContext } from '../runner-context';
import type { Alongside, ExecutionKey } from '../store';
import { Children } from './children';
import { compensate } from './compensate';
import { deliverOutcome } from './deliver-outcome';
import { DurableRecorder, logInvocation } from './durable-recorder';
import { invocationIn } from './fit-route';
import { Lease } from './lease';
import { BEGUN_BATCH, INPUT_BATCH, ORIGIN_BATCH, withFreshTries, type Position } from './position';
import { RouteRecord } from './route-record';
import { readEnds, stopChildren } from './stop-children';
import type { InvocationWork, Lingering } from './work';

/** Whether a worker got to run the invocation, and when it is next due, if ever. */
export interface InvocationProgress {
  readonly handled: boolean;
  readonly dueAt: number | null;
}

const COMPENSATIONS_AT_ONCE = 100;
const LONGEST_PROGRESS = 10_000;

/** Takes an invocation if it is due, and runs it until it is over, pauses, is parked, or has to be handed on. */
export async function runInvocation(
  runner: RunnerContext,
  id: string,
  definition: Definition,
  linger: Lingering,
): Promise<InvocationProgress> {
  const { calls, locks } = runner;
  const claimAndRun = (isApart: boolean): Promise<InvocationProgress | typeof RUN_APART> =>
    calls.isClosing
      ? Promise.resolve({ handled: false, dueAt: runner.core.settings.clock.now() })
      : calls.admitWorker((call) => outsideAnyContext(() => claim(runner, id, definition, call, isApart, linger)));
  const progress = await claimAndRun(false);
  if (progress !== RUN_APART) return progress;
  return locks.runApart(new AbortScope(), () => claimAndRun(true), 'invocations') as Promise<InvocationProgress>;
}

/** One more interruption would park the invocation, so it must not run beside another that may be the cause. */
const RUN_APART = Symbol('run apart');

async function claim(
  runner: RunnerContext,
  id: string,
  definition: Definition,
  call: AbortScope,
  isApart: boolean,
  linger: Lingering,
): Promise<InvocationProgress | typeof RUN_APART> {
  const { core, store, leases, policy } = runner;
  const now = core.settings.clock.now();
  const { version } = core.linker.compile(definition).ir;
  const row = await store.invocations.claim(Lease.terms(id, crypto.randomUUID()), now, version);
  if (row === undefined) {
    const { dueAt = null } = (await store.invocations.status(id)) ?? {};
    return { handled: false, dueAt: dueAt !== null && dueAt > now ? dueAt : null };
  }

  const lease = new Lease(store.invocations, row, call);
  leases.set(id, lease);
  const run = new InvocationRun(runner, definition, row, lease, call);
  try {
    const mostInterruptions = Math.max(2, policy.attempts);
    if (row.interruptions >= mostInterruptions) return { handled: true, dueAt: await run.parkAsPoison() };
    if (row.interruptions < mostInterruptions - 1 || isApart) return { handled: true, dueAt: await run.toEnd(linger) };
    await run.release(now);
    return RUN_APART;
  } catch (thrown) {
    if (lease.isLost && thrown === call.signal.reason) return { handled: false, dueAt: null };
    throw thrown;
  } finally {
    lease.end();
    if (leases.get(id) === lease) leases.delete(id);
    // A `watch` may be waiting only for this invocation to go.
    runner.changes.changed(row);
  }
}

/** The execution did not take the outcome. The worker still has the lease, and compensates. */
const CANCELLED = Symbol('cancelled');

/** One worker's run of one invocation. Each method that ends it gives the time at which the invocation is next due. */
class InvocationRun {
  private readonly key: ExecutionKey;
  private position: Position;
  private recorder: DurableRecorder | undefined = undefined;

  constructor(
    private readonly runner: RunnerContext,
    private readonly definition: Definition,
    private readonly row: ClaimedRow,
    private readonly lease: Lease,
    private readonly call: AbortScope,
  ) {
    this.key = { tenantId: row.tenantId, workflow: row.workflow, executionId: row.executionId };
    this.position = JSON.parse(row.position) as Position;
  }

  async toEnd(linger: Lingering): Promise<number | null> {
    try {
      if (this.position.skipsCompensation) await this.skipCompensation();
      const rows = this.row.packets ?? (await this.runner.store.invocations.packets(this.row.id, BEGUN_BATCH));
      const work = {
        runner: this.runner,
        key: this.key,
        lease: this.lease,
        call: this.call,
        scope: await this.restoreScope(rows),
        linger,
      };
      return await this.runner.calls.runStages(work.scope, this.key, () => this.proceed(work, rows));
    } catch (thrown) {
      if (this.lease.isLost) throw thrown;
      // What is stored no longer fits the definition, which no further try would change. A conflict may pass.
      if (isEventsFault(thrown) && thrown.code !== 'conflict') return this.endWithoutRoute(thrown);
      const dueAt = await this.release(this.now + (isRunnerClosed(thrown) ? 0 : 1000));
      if (isRunnerClosed(thrown)) return dueAt;
      throw thrown;
    }
  }

  parkAsPoison(): Promise<number | null> {
    const [token] = this.position.tokens.filter(({ tries }) => tries !== undefined && tries.retryAt === undefined);
    const component = this.isPastRoute ? undefined : this.position.components[token?.at ?? -1];
    const error = processEnded(
      this.row.interruptions,
      component === undefined ? 'ran the invocation' : `ran the stage ${quote(component)}`,
    );
    return this.park(Object.assign(error, { component }), this.row.interruptions);
  }

  /** With an infinite `dueAt` it waits for a child's end. */
  async release(dueAt: number, version?: number): Promise<number | null> {
    await this.flushRoute();
    return this.lease.release(this.position, this.now, {
      dueAt: Number.isFinite(dueAt) ? Math.ceil(dueAt) : null,
      version,
    });
  }

  /** The route, then any compensation, then the outcome. A cancellation skips the first and the last. */
  private async proceed(work: InvocationWork, rows: readonly PacketRow[]): Promise<number | null> {
    const { lease, scope } = work;
    if (!this.isPastRoute) {
      const ending = await this.runRoute(work, rows);
      if (ending.status === 'succeeded' && !lease.isCancelled) {
        const next = await this.deliver(scope, ending);
        if (next !== CANCELLED) return next;
      }
      await this.flushRoute();
      if (!this.isPastRoute) return this.release(ending.status === 'paused' ? ending.until : this.now);
    }

    const { failure } = this.position;
    if (failure !== undefined && !scope.handlesFailure && !lease.isCancelled) {
      return this.parkWith(failure, withFreshTries(this.position, false));
    }
    if (lease.isCancelled && !this.position.childrenTold) scope.report({ status: 'cancelled' });
    if (!(await this.stopChildren(scope.route))) return this.release(Infinity);
    const ends = this.hasChildren ? await readEnds(work) : undefined;
    while (this.position.toCompensate > 0) {
      const calls = await this.runner.store.invocations.lastPackets(this.row.id, BEGUN_BATCH, COMPENSATIONS_AT_ONCE);
      if (calls.length === 0) break;
      for (const [, place, text] of calls) {
        if (this.runner.calls.isClosing) return this.release(this.now);
        const failed = await compensate(work, this.position, { text, ended: ends?.get(place) }, (alongside) =>
          this.commitUndone(place, alongside),
        );
        if (failed !== undefined) return this.tryAgainLater(failed);
      }
    }

    if (failure !== undefined && !lease.isCancelled) {
      const error = this.runner.checkpoints.restoreValue(failure.text) as InvocationError;
      const next = await this.deliver(scope, { status: 'failed', error });
      if (next !== CANCELLED) return next;
    }
    await lease.remove();
    return null;
  }

  /** A cancelled invocation needs its route only to compensate, so its children are stopped all the same. */
  private async endWithoutRoute(error: WorkflowError): Promise<number | null> {
    await this.flushRoute();
    if (!this.lease.isCancelled) return this.park(error, 1);
    try {
      if (!(await this.stopChildren(undefined))) return await this.release(Infinity);
    } catch (thrown) {
      if (this.lease.isLost || !isEventsFault(thrown)) throw thrown;
      return this.park(thrown, 1);
    }
    return this.position.toCompensate === 0 ? this.lease.remove().then(() => null) : this.park(error, 1);
  }

  /** Gives false while a child has yet to end. */
  private async stopChildren(route: LinkedRoute | undefined): Promise<boolean> {
    if (!this.hasChildren) return true;
    const { runner, key, lease } = this;
    const haveEnded = await stopChildren({ runner, key, lease }, this.position, route);
    this.position = { ...this.position, childrenTold: true, hasCompensated: true };
    return haveEnded;
  }

  private get isPastRoute(): boolean {
    return this.lease.isCancelled || this.position.failure !== undefined;
  }

  private get hasChildren(): boolean {
    return this.position.tokens.some(({ child }) => child !== undefined);
  }

  private get now(): number {
    return this.runner.core.settings.clock.now();
  }

  /** The checkpoint that the invocation started from gives its context, and takes it through the migrations since. */
  private async restoreScope(rows: readonly PacketRow[]): Promise<InvocationScope> {
    const { checkpoints, core } = this.runner;
    const { id, state } = this.row;
    const origin = rows.find(([batch]) => batch === ORIGIN_BATCH)?.[2] ?? '';
    const { snapshot, components } = checkpoints.restoreOrigin(
      this.definition,
      origin,
      this.key.tenantId,
      id,
      this.position.components,
    );
    const { execution, context } = snapshot;
    if (versionOf({ checkpoint: origin }) < execution.workflow.ir.version) {
      const position = { ...this.position, components };
      await this.lease.commit({
        position: JSON.stringify(position),
        put: [[ORIGIN_BATCH, 0, checkpoints.savePacked(snapshot).checkpoint]],
      });
      this.position = position;
    }
    const invocation = invocationIn(snapshot, this.row);
    const onProgress = (value: unknown): void => {
      const text = checkpoints.saveValue('progress', value);
      if (text.length > LONGEST_PROGRESS)
        throw new WorkflowError(
          'limit_exceeded',
          `step.progress takes at most ${LONGEST_PROGRESS} characters of JSON.`,
        );
      this.lease.setProgress(text);
      this.runner.changes.progressed(this.key, { id, state, progress: text });
    };
    return new InvocationScope({
      core,
      execution,
      invocation,
      context,
      onProgress,
      mode: { sync: false, signals: undefined, isExclusive: true, dispatcher: this.runner.dispatcher },
    });
  }

  private async runRoute(work: InvocationWork, rows: readonly PacketRow[]): Promise<Ending> {
    const { runner, lease, call, scope } = work;
    const { route } = scope;
    if (route === undefined) throw invocationGone(scope.invocation);
    const record = new RouteRecord(
      runner.checkpoints,
      this.position,
      rows.filter(([batch]) => batch >= INPUT_BATCH),
    );
    const isFresh = this.row.revision === 0 && this.row.interruptions === 0;
    const children = new Children(work, record, this.position, rows);
    const recorder = new DurableRecorder(work, route, record, children, this.position, isFresh);
    const { run } = recorder;
    const tokens = record.restore(route, run.context);
    if (isFresh && tokens[0]?.tries) tokens[0].tries.begun = 0;
    this.recorder = recorder;

    const stops = [
      runner.calls.closing.onAbort(() => run.stop()),
      lease.cancellation.onAbort((reason) => run.cancel(reason)),
      call.onAbort((reason) => run.abandon(reason)),
    ];
    const underWay = tokens.filter((token) => record.childOf(token) !== undefined);
    const ending = await run.start(tokens, underWay);
    for (const stop of stops) stop();
    children.close();
    if (ending.status === 'succeeded' && this.position.setback === undefined) scope.report({ status: 'succeeded' });
    if (ending.status !== 'failed') return ending;

    const { error } = ending;
    await this.flushRoute();
    scope.report({ status: 'failed', component: error.component, error });
    scope.reportError(error);
    const [attempt, duration] = [this.position.failure?.attempts, recorder.durationOf(error)];
    await logInvocation(work, { component: error.component, attempt, duration, error });
    return ending;
  }

  /** Stores what the route has done. From then on `position` is the one to change. */
  private async flushRoute(): Promise<void> {
    const { recorder } = this;
    if (recorder === undefined) return;
    await recorder.flush();
    this.position = recorder.position;
    this.recorder = undefined;
  }

  /** Needs no definition, so that an operator can also give up on a call that no longer fits it. */
  private async skipCompensation(): Promise<void> {
    const [last] = await this.runner.store.invocations.lastPackets(this.row.id, BEGUN_BATCH, 1);
    if (last !== undefined) await this.commitUndone(last[1]);
  }

  private async commitUndone(place: number, alongside?: Alongside): Promise<void> {
    const position: Position = {
      ...this.position,
      toCompensate: this.position.toCompensate - 1,
      hasCompensated: true,
      setback: undefined,
      skipsCompensation: undefined,
    };
    const drop = [[BEGUN_BATCH, place, place + 1]] as const;
    await this.lease.commit({ position: JSON.stringify(position), drop, hasAdvanced: true, ...alongside });
    this.position = position;
  }

  /** Hands the outcome to the execution. If that no longer has the invocation, the lease is cancelled. */
  private async deliver(
    { execution }: InvocationScope,
    outcome: InvocationOutcome,
  ): Promise<number | null | typeof CANCELLED> {
    const { id, state } = this.row;
    const { failure, hasCompensated, setback, startedAt } = this.position;
    // The end of a machine's route must be on disk before its handlers run, since they may take long or end the process.
    if (state !== null) await this.flushRoute();
    // The commit that removes the packets would not see those of a commit that is still under way.
    else await this.recorder?.whenIdle();
    // A flow that failed with nothing to undo is kept, so that `retry` can go on from the failed stage. A child is not: its parent hears.
    const command: InvocationCommand =
      state === null && failure !== undefined && !hasCompensated && execution.parent === undefined
        ? {
            type: 'park',
            id,
            position: JSON.stringify(withFreshTries(this.position, false)),
            trouble: this.troubleText(failure),
          }
        : { type: 'remove', id };
    const target = { key: this.key, definition: this.definition };
    const result = await deliverOutcome(this.runner, target, {
      lease: this.lease,
      command,
      outcome,
      attempt: (setback?.failures ?? 0) + 1,
      startedAt,
    });
    if (typeof result === 'number') return this.release(this.now, result).then(() => null);
    if (result !== undefined) return result.status === 'error' ? this.tryAgainLater(result.error) : null;
    this.lease.cancel();
    return CANCELLED;
  }

  /** After a compensation, `onDone` or `onError` has failed. It is retried and parked like a queued event. */
  private async tryAgainLater(error: WorkflowError): Promise<number | null> {
    await this.flushRoute();
    const failures = (this.position.setback?.failures ?? 0) + 1;
    const retryAt = retryAtAfter(failures, this.runner.policy, this.now);
    const setback = { failures, error: errorRecord(error), component: error.component };
    if (retryAt === null) return this.parkWith({ ...setback, attempts: failures }, withFreshTries(this.position, true));
    this.position = { ...this.position, setback };
    return this.release(retryAt);
  }

  private async park(error: WorkflowError, attempts: number): Promise<number | null> {
    const { runner, key } = this;
    const { component } = error;
    const event = eventOf(this.row);
    await this.flushRoute();
    await logInvocation({ runner, key, scope: { event } }, { component, error });
    runner.core.observers.emit('error', { ...key, event, error, at: this.now });
    return this.parkWith({ error: errorRecord(error), component, attempts }, withFreshTries(this.position, true));
  }

  /** `position` is where a `retry` will go on. */
  private async parkWith(cause: ParkingCause, position: Position): Promise<number | null> {
    const dueAt = await this.lease.release(position, this.now, { trouble: this.troubleText(cause) });
    if (dueAt === null)
      this.runner.core.observers.emit('parked', {
        ...this.key,
        event: eventOf(this.row),
        attempts: cause.attempts,
        at: this.now,
      });
    return dueAt;
  }

  private troubleText({ error, component, attempts }: ParkingCause): string {
    return JSON.stringify({ event: eventOf(this.row), invocation: this.row.id, component, attempts, error });
  }
}

type ParkingCause = Pick<Trouble, 'error' | 'component' | 'attempts'>;
