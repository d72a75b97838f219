import type { SignalSource } from '../../async/abort-scope';
import type { Component } from '../../compiler/component';
import { WorkflowError } from '../../errors/workflow-error';
import { eventOf, type Invocation } from '../../execution/invocation';
import type { CallId } from '../../handler/call-id';
import { handlerFailed } from '../../handler/handler';
import type { LinkedRoute } from '../../pipeline/link-route';
import type { RouteNode, Token } from '../../pipeline/route-node';
import { digest } from '../../values/digest';
import type { Core } from '../core';
import type { Program } from '../link/program';
import type { Report, Reports } from '../observers';
import type { RunMode } from '../run-mode';
import { Scope } from '../scope';
import type { Execution } from '../snapshot/execution';
import { StepView, TryStepView } from '../step-view';

/** What stays the same while an invocation runs. */
export interface InvocationSetting {
  readonly core: Core;
  readonly execution: Execution;
  readonly invocation: Invocation;
  /** The context that the route started from. */
  readonly context: object;
  readonly mode: RunMode;
  /** Hears of `step.progress`. If it throws, so does that call. */
  readonly onProgress?: (value: unknown) => void;
}

type ReportDetails = Omit<Reports['invocation'], keyof Report | 'id' | 'state' | 'at'>;

/** What the components of an invoked route run within. Each try of a stage has a scope of its own, for its effects. */
export class InvocationScope extends Scope {
  readonly mayWait = false;
  readonly memos = undefined;
  readonly waiting = undefined;
  readonly context: object;

  constructor(
    private readonly setting: InvocationSetting,
    /** For a try: the scope of the whole route. */
    readonly parent?: InvocationScope,
    private readonly component?: string,
  ) {
    super(setting.core, setting.execution, setting.mode, eventOf(setting.invocation), undefined);
    this.context = setting.context;
  }

  /** The scope of the try that was given this step. */
  static ofStep(step: unknown): InvocationScope {
    return StepView.sourceOf(step) as InvocationScope;
  }

  get invocation(): Invocation {
    return this.setting.invocation;
  }

  get now(): number {
    return this.clock.now();
  }

  /** `undefined` if the definition no longer has the invocation. */
  get route(): LinkedRoute | undefined {
    return this.program.routeOf(this.setting.invocation);
  }

  get program(): Program {
    return this.core.linker.programFor(this.execution.workflow);
  }

  /** Whether a failure is compensated and handed to the execution. Otherwise the invocation stays where it failed. */
  get handlesFailure(): boolean {
    const { state, index } = this.setting.invocation;
    return (
      state === null || (this.execution.workflow.chart.states.get(state)?.ir.invoke?.[index]?.onError.length ?? 0) > 0
    );
  }

  override keyOf(call: CallId): string {
    return digest([this.setting.invocation.id, call]);
  }

  override stepFor(component: Component, signals: SignalSource, call: CallId, attempt?: number): StepView {
    if (attempt === undefined) return super.stepFor(component, signals, call);
    this.report({ status: 'running', component: component.name, attempt });
    return this.stepForTry(component, signals, call, attempt);
  }

  /** For a try of a stage, or of its compensation. */
  stepForTry(
    { name, opts }: Pick<Component, 'name' | 'opts'>,
    signals: SignalSource,
    call: CallId,
    attempt: number,
  ): StepView {
    const scope = new InvocationScope(this.setting, this, name);
    return new TryStepView(scope, this.setting.invocation.state, opts, signals, call, attempt, this.now);
  }

  raise(): void {
    const message = 'step.raise is not available in an invoked route. Use onDone, or send an event.';
    throw new WorkflowError('invalid_argument', message);
  }

  protected override requireCommit(method: string): void {
    if (this.parent !== undefined) return super.requireCommit(method);
    const message = `In an invoked route, only a stage can use step.${method}. Move the call into a stage.`;
    throw new WorkflowError('invalid_argument', message);
  }

  override progress(value: unknown): void {
    this.setting.onProgress?.(value);
    this.report({ status: 'progress', component: this.component, progress: value });
  }

  report(details: ReportDetails): void {
    const { observers } = this.core;
    if (!observers.hears('invocation')) return;
    const { id, state } = this.setting.invocation;
    observers.emit('invocation', { ...this.subject, id, state, at: this.now, ...details });
  }

  /** Reports a try that will be repeated, and gives its error. */
  reportRetry({ at, tries, packet }: Token, thrown: unknown): WorkflowError {
    const { name } = (at as RouteNode).component;
    const error = handlerFailed('stage', name, thrown, { packet });
    this.report({ status: 'retrying', component: name, attempt: tries?.begun, error });
    return error;
  }
}
