import { AbortScope } from '../../async/abort-scope';
import { andThen, type MaybePromise, type Pending } from '../../async/maybe-promise';
import {
  announce,
  ASYNC,
  InvocationScope,
  writeInEngineTransaction,
  type Core,
  type InvocationInput,
  type Snapshot,
} from '../../core';
import type { WorkflowError } from '../../errors/workflow-error';
import {
  invocationCancelled,
  invocationErrorOf,
  invocationGone,
  type Invocation,
  type InvocationOutcome,
} from '../../execution/invocation';
import { didNothing, MemoryRecorder, type BegunCall } from '../../pipeline/memory-recorder';
import { Token } from '../../pipeline/route-node';
import { SupervisedRun, type Ending, type StartedChild } from '../../pipeline/supervised-run';
import { cloneData } from '../../values/clone-data';
import { compensateAll, type CompensationPolicy } from './compensate-all';
import { MemoryChildren, type Family } from './memory-children';

/** Commits a stage's writes in the engine's transaction, and reports what happens. */
class InvocationRecorder extends MemoryRecorder {
  constructor(
    private readonly scope: InvocationScope,
    private readonly children: MemoryChildren,
    private readonly signals: () => AbortScope,
  ) {
    super();
  }

  override async startChild(token: Token): Promise<StartedChild> {
    const { ended } = await this.children.start(token, this.signals());
    void this.beforeTry(token);
    return { whenEnded: (listener) => void ended.then(listener) };
  }

  override onSettle(token: Token): void {
    this.children.forget(token);
    super.onSettle(token);
  }

  override afterTry(_token: Token, _result: unknown, step: unknown): Pending {
    return commitTry(step);
  }

  override onRetry(token: Token, thrown: unknown): void {
    this.scope.reportRetry(token, thrown);
  }
}

function commitTry(step: unknown): Pending {
  const scope = InvocationScope.ofStep(step);
  scope.isOver = true;
  return andThen(writeInEngineTransaction(scope), () => announce(scope)) as Pending;
}

/** One invocation of an execution that lives in memory. */
export class MemoryInvocation {
  private readonly scope: InvocationScope;
  private readonly recorder: InvocationRecorder;
  private readonly children: MemoryChildren;
  private readonly run: SupervisedRun | undefined;
  private readonly ended: Promise<Ending>;
  /** Aborts once not even a compensation is wanted. */
  private readonly lifetime = new AbortScope();
  private compensating: Promise<unknown> | undefined = undefined;
  private isCancelled = false;

  constructor(
    core: Core,
    { execution, details }: Snapshot,
    invocation: Invocation,
    private readonly policy: CompensationPolicy,
    family: Family,
  ) {
    const { context, packet } = details.inputs[invocation.id] as InvocationInput;
    this.scope = new InvocationScope({ core, execution, invocation, context, mode: ASYNC });
    this.children = new MemoryChildren(this.scope, family, this.lifetime);
    this.recorder = new InvocationRecorder(
      this.scope,
      this.children,
      () => (this.run as SupervisedRun).context.signals,
    );
    const { route } = this.scope;
    this.run = route && new SupervisedRun(route, this.scope, this.recorder);
    // Not on the stack of the event that started it, which is still being announced.
    this.ended = Promise.resolve().then(
      (): MaybePromise<Ending> =>
        this.run?.start([new Token(cloneData(packet), route?.start, undefined, 0)]) ?? {
          status: 'failed',
          error: invocationGone(invocation),
        },
    );
  }

  /**
   * What to tell the execution, once the route has ended and a failure has been compensated. A failure that the state
   * does not handle is given as it is. Gives nothing for an invocation that was cancelled or abandoned.
   */
  async outcome(): Promise<InvocationOutcome | WorkflowError | undefined> {
    const { scope } = this;
    const ending = await this.ended;
    if (this.isCancelled || this.lifetime.isAborted) return undefined;
    if (ending.status !== 'failed') {
      scope.report({ status: 'succeeded' });
      return ending as InvocationOutcome;
    }
    const { error } = ending;
    scope.report({ status: 'failed', component: error.component, error });
    scope.reportError(error);
    if (!scope.handlesFailure) return error;
    await this.compensate();
    return { status: 'failed', error: invocationErrorOf(error) };
  }

  /** For an invocation whose state was left. Resolves once it has been compensated. */
  async cancel(): Promise<void> {
    this.isCancelled = true;
    this.run?.cancel(invocationCancelled());
    this.scope.report({ status: 'cancelled' });
    await this.ended;
    await this.compensate();
  }

  /** Stops with no compensation, so that the invocation can be started again from a checkpoint. */
  abandon(reason: unknown): void {
    this.lifetime.abort(reason);
    this.run?.abandon(reason);
  }

  private compensate(): Promise<unknown> {
    const { scope, lifetime } = this;
    const undo = ({ node, call, packet, result }: BegunCall, attempt: number): Pending => {
      const step = scope.stepForTry(node.component, lifetime, call, attempt);
      return andThen(node.compensate(packet, result, step, false), () =>
        andThen(commitTry(step), () =>
          scope.report({ status: 'compensated', component: node.component.name, attempt }),
        ),
      ) as Pending;
    };
    return (this.compensating ??= this.children.stopAll().then((ends) => {
      for (const [token, { packet, error }] of ends) {
        if (error !== undefined && didNothing(error)) this.recorder.withdrawCall(token);
        else this.recorder.setResult(token, packet);
      }
      return compensateAll(this.recorder, scope, undo, this.policy, lifetime);
    }));
  }
}
