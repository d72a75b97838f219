import type { Pending } from '../../async/maybe-promise';
import { InvocationScope } from '../../core';
import { warn } from '../../errors/warn';
import type { WorkflowError } from '../../errors/workflow-error';
import { invocationErrorOf } from '../../execution/invocation';
import type { LinkedRoute } from '../../pipeline/link-route';
import { didNothing } from '../../pipeline/memory-recorder';
import { StageNode } from '../../pipeline/primitives/stage';
import type { RouteNode, Token } from '../../pipeline/route-node';
import { SupervisedRun, type Recorder, type StartedChild } from '../../pipeline/supervised-run';
import { messageOf } from '../../values/thrown';
import { errorRecord, type StoredEntry } from '../records/log-entry';
import { leavesOf } from '../records/stored-snapshot';
import type { Alongside } from '../store';
import type { Children, ChildStart } from './children';
import type { Position, StoredChild } from './position';
import type { EarlyResult, RouteRecord } from './route-record';
import { alongsideTry, type InvocationWork } from './work';

/** Commits a supervised run as it goes: each stage's packet before the stage is called, and its result afterwards. */
export class DurableRecorder implements Recorder {
  readonly run: SupervisedRun;

  private lastCommit: Promise<unknown> = Promise.resolve();
  /** A commit that has not begun, and so will hold whatever happens until it does. */
  private nextCommit: Promise<void> | undefined = undefined;
  private readonly failedTries = new Map<WorkflowError, { readonly attempts: number; readonly duration?: number }>();
  private readonly triedSince = new WeakMap<Token, number>();
  /** The children that the next commit starts. */
  private readonly starts: ChildStart[] = [];
  private hasAdvanced = false;
  private failure: Position['failure'] = undefined;

  /** With `isFirstTryStored`, the stored position has counted the try that is about to begin. */
  constructor(
    private readonly work: InvocationWork,
    route: LinkedRoute,
    private readonly record: RouteRecord,
    private readonly children: Children,
    /** As it is on disk. */
    public position: Position,
    private isFirstTryStored: boolean,
  ) {
    this.run = new SupervisedRun(route, work.scope, this);
  }

  /** Resolves once all that has happened so far is on disk. What happens during a commit shares the next one. */
  flush(): Promise<void> {
    return (this.nextCommit ??= this.inOrder(() => {
      this.nextCommit = undefined;
      return this.commit({ starts: this.starts.splice(0) });
    }));
  }

  /** Resolves once the commits that have been asked for are over. It asks for none itself. */
  async whenIdle(): Promise<void> {
    await this.lastCommit;
  }

  endsWhenIdle(): boolean {
    if (this.children.lingers(() => this.run.checkSoon())) return false;
    this.children.close();
    return true;
  }

  /** Children share a commit. One whose entry hooks add to it has its own, so that a write which fails is that child's alone. */
  async startChild(token: Token): Promise<StartedChild | undefined> {
    const { children, record, run } = this;
    if (record.childOf(token) === undefined) {
      await this.flush();
      if (run.context.isStopped) return undefined;
      const start = await children.prepare(token, run.context.signals);
      const { write, dispatches } = start.change;
      if (write === undefined && !dispatches?.length) {
        this.starts.push(start);
        await this.flush();
      } else await this.inOrder(() => this.commit({ starts: [start] }));
      if (record.childOf(token) === undefined) return undefined;
      await children.announce(start);
    }
    const { place } = record.childOf(token) as StoredChild;
    return {
      whenEnded: (listener) =>
        children.whenEnded(place, (end) => {
          if (end.isUnstarted && !run.context.isStopped) record.withdrawCall(token);
          listener(end);
        }),
    };
  }

  onCall(token: Token): void {
    this.triedSince.delete(token);
    this.record.enter(token);
  }

  beforeTry(token: Token): Pending {
    this.record.beginTry(token);
    const isStored = this.isFirstTryStored && (token.at as StageNode).compensation === undefined;
    this.isFirstTryStored = false;
    const begin = (): void => void this.triedSince.set(token, this.work.scope.now);
    if (isStored) return void begin();
    const stored = this.flush();
    stored.then(begin, () => undefined);
    return stored;
  }

  onNotCalled(token: Token): void {
    this.record.withdrawTry(token);
  }

  /** A stage with writes has a commit of its own, so that a write which fails is a failed try of that stage alone. */
  afterTry(token: Token, result: unknown, step: unknown): Pending {
    const scope = InvocationScope.ofStep(step);
    scope.isOver = true;
    if (scope.effects === undefined) return undefined;
    let early: EarlyResult;
    try {
      early = this.record.earlyResult(token, result === undefined ? token.packet : result);
    } catch {
      // The result cannot be stored. `onSettle` finds that again, and fails the stage with no further try.
      return undefined;
    }
    const { runner, key, call } = this.work;
    return alongsideTry(this.work, scope)
      .then((alongside) => this.inOrder(() => this.commit({ early, alongside })))
      .then(() => runner.calls.announce(scope, key, call));
  }

  onRetry(token: Token, thrown: unknown): void {
    const error = this.work.scope.reportRetry(token, thrown);
    this.record.failTry(token, errorRecord(error));
    this.commitSoon();
    const [attempt, duration] = [token.tries?.begun, this.timeInTry(token)];
    void this.inOrder(() => logInvocation(this.work, { component: error.component, attempt, duration, error }));
  }

  onSettle(token: Token, node: RouteNode): void {
    this.isFirstTryStored = false;
    this.record.settle(token, node, this.run.context);
    if (!(node instanceof StageNode)) return;
    this.hasAdvanced = true;
    // The end of a flow is committed next, with no handler in between, and that holds the last stage's result.
    void Promise.resolve().then(() => this.isEndOfFlow || this.commitSoon());
  }

  onFail(token: Token, error: WorkflowError): void {
    if (didNothing(error)) this.record.withdrawCall(token);
    this.record.dropChild(token);
    this.failedTries.set(error, { attempts: token.tries?.begun ?? 1, duration: this.timeInTry(token) });
    this.commitSoon();
  }

  /** How long the try took that ended in this error. Only a stage has tries. */
  durationOf(error: WorkflowError): number | undefined {
    return this.failedTries.get(error)?.duration;
  }

  private timeInTry(token: Token): number | undefined {
    const since = this.triedSince.get(token);
    return since === undefined ? undefined : this.work.scope.now - since;
  }

  private get isEndOfFlow(): boolean {
    return this.run.ending?.status === 'succeeded' && this.work.scope.invocation.state === null;
  }

  /** A commit that fails has lost the lease, which ends the run. */
  private commitSoon(): void {
    this.flush().catch(() => undefined);
  }

  private inOrder<T>(work: () => Promise<T>): Promise<T> {
    const result = this.lastCommit.then(work);
    this.lastCommit = result.catch(() => undefined);
    return result;
  }

  private async commit({
    early,
    alongside,
    starts: wanted = [],
  }: {
    early?: EarlyResult;
    alongside?: Alongside;
    starts?: readonly ChildStart[];
  }): Promise<void> {
    const starts = this.run.context.isStopped ? [] : wanted;
    for (const { token, child } of starts) this.record.setChild(token, child);
    const { ending } = this.run;
    if (ending?.status === 'failed') this.failure ??= this.storedFailure(ending.error);
    const { put, drop, applied, ...change } = this.record.changeFor(this.run.tokens(), early);
    const position = { ...change.position, failure: this.failure, setback: this.position.setback };
    const text = JSON.stringify(position);
    if (early === undefined && put.length + drop.length === 0 && text === JSON.stringify(this.position)) return;
    const hasAdvanced = this.hasAdvanced || early !== undefined || starts.length > 0;
    if (early === undefined) this.hasAdvanced = false;
    const dispatches = starts.map(({ dispatch }) => dispatch);
    await this.work.lease
      .commit({ position: text, put, drop, hasAdvanced, dispatches, ...alongside })
      .catch((thrown: unknown) => {
        for (const { token } of starts) this.record.setChild(token, undefined);
        throw thrown;
      });
    applied();
    this.position = position;
  }

  private storedFailure(error: WorkflowError): Position['failure'] {
    const { checkpoints } = this.work.runner;
    const payload = invocationErrorOf(error);
    let text: string;
    try {
      text = checkpoints.saveValue('error', payload);
    } catch {
      // `fail` may be given anything, such as an Error.
      text = checkpoints.saveValue('error', { ...payload, reason: messageOf(payload.reason) });
    }
    return {
      text,
      error: errorRecord(error),
      component: payload.component,
      attempts: this.failedTries.get(error)?.attempts ?? 1,
    };
  }
}

/** Adds an entry about an invocation to its execution's log. */
export async function logInvocation(
  { runner, key, scope }: Pick<InvocationWork, 'runner' | 'key'> & { readonly scope: Pick<InvocationScope, 'event'> },
  {
    error,
    event = scope.event,
    ...details
  }: Pick<StoredEntry, 'component' | 'attempt' | 'duration'> & { event?: string; error?: WorkflowError },
): Promise<void> {
  const outcome =
    error === undefined ? ({ status: 'ok' } as const) : ({ status: 'error', error: errorRecord(error) } as const);
  const entry: StoredEntry = {
    at: runner.core.settings.clock.now(),
    source: 'invocation',
    event,
    ...details,
    from: [],
    to: [],
    ...outcome,
  };
  // The entry only tells of what is stored elsewhere, so a store that fails here must not end the run.
  await runner.store
    .load(key)
    .then(async (loaded) => {
      const states = loaded === undefined ? [] : leavesOf(loaded.row);
      await runner.store.appendLog(key, JSON.stringify({ ...entry, from: states, to: states }));
      runner.changes.changed(key);
    })
    .catch((thrown: unknown) => warn(`A log entry of an invocation was not stored: ${messageOf(thrown)}`));
}
