import { randomUUID } from '../platform/host';
import { AbortScope, type SignalSource } from '../async/abort-scope';
import type { Clock } from '../async/clock';
import type { Component } from '../compiler/component';
import { WorkflowError } from '../errors/workflow-error';
import { FIRST_CALL, type CallId } from '../handler/call-id';
import type { EndOfComponent, Host } from '../pipeline/host';
import { digest } from '../values/digest';
import type { Core } from './core';
import type { Dispatcher, Request, Sender } from './dispatcher';
import type { Callback, Effect, EffectSource } from './effects';
import type { Report } from './observers';
import type { RunMode } from './run-mode';
import { omitSecrets, pathsOf } from './secrets/secret-paths';
import type { SecretValues } from './secrets/secret-values';
import type { Execution } from './snapshot/execution';
import { StepView, TryStepView, type StepSource } from './step-view';

/** What handlers run within: an event, or a flow's call or stream. */
export abstract class Scope implements Host, StepSource, EffectSource {
  effects: Effect[] | undefined = undefined;
  isOver = false;
  /** Made only in a workflow that has secrets. */
  secrets: SecretValues | undefined = undefined;
  private ownKey: string | undefined = undefined;
  private counts: Map<string | number, number> | undefined = undefined;

  constructor(
    readonly core: Core,
    readonly execution: Execution,
    readonly mode: RunMode,
    public event: string,
    public payload: unknown,
  ) {}

  abstract get mayWait(): boolean;
  abstract get memos(): Host['memos'];
  abstract get waiting(): unknown;
  abstract readonly now: number;
  abstract readonly context: object;
  abstract raise(event: string, payload: unknown): void;

  get hasKeys(): boolean {
    return true;
  }

  get sync(): boolean {
    return this.mode.sync;
  }

  get signal(): AbortSignal {
    // Where nothing can abort, each read gets a new signal, so that listeners which handlers leave do not pile up.
    return (this.mode.signals ?? new AbortScope()).signal;
  }

  keyOf(call: CallId): string {
    const key = (this.ownKey ??= this.mode.key?.() ?? randomUUID().replaceAll('-', ''));
    return call === FIRST_CALL || this.mode.hasOneKey ? key : digest([key, call]);
  }

  get clock(): Clock {
    return this.core.settings.clock;
  }

  get jumpLimit(): number {
    return this.core.settings.jumpLimit;
  }

  get subject(): Report {
    const { workflow, tenantId, executionId } = this.execution;
    return { workflow: workflow.ir.id, tenantId, executionId };
  }

  defer(type: Callback['type'], run: Callback['run'], event: string): void {
    this.requireCommit(type);
    if (typeof run !== 'function') throw new WorkflowError('invalid_argument', `step.${type} takes a function.`);
    this.addEffect({ type, run, event });
  }

  request<Made extends Request>(
    method: 'enqueue' | 'start',
    call: CallId,
    event: string,
    make: (dispatcher: Dispatcher, sender: Sender) => Made,
  ): Made {
    this.requireCommit(method);
    const { dispatcher } = this.mode;
    if (dispatcher === undefined) {
      const message = `step.${method} needs a Runner, but this execution runs in memory. In a test, use stemflow/testing.`;
      throw new WorkflowError('invalid_argument', message);
    }
    const newId = (): string => digest([this.keyOf(call), this.count(`start ${call}`)]);
    const request = make(dispatcher, { tenantId: this.execution.tenantId, newId });
    this.addEffect({ type: 'request', request, event });
    return request;
  }

  addEffect(effect: Effect): void {
    (this.effects ??= []).push(effect);
  }

  stepFor({ state, opts }: Component, signals: SignalSource, call: CallId, attempt?: number): StepView {
    if (attempt === undefined) return new StepView(this, state, null, opts, signals, call);
    return new TryStepView(this, state, opts, signals, call, attempt, this.clock.now());
  }

  progress(_value: unknown): void {
    // Only an invocation has anyone to tell, and the same stage may run in one and outside one.
  }

  count(name: string | number): number {
    const earlier = (this.counts ??= new Map<string | number, number>()).get(name) ?? 0;
    this.counts.set(name, earlier + 1);
    return earlier;
  }

  observe(component: Component): EndOfComponent | undefined {
    return this.core.observers.hears('stage') ? this.time(component) : undefined;
  }

  /** Tells listeners at once, of a failure that no commit can undo. */
  reportError(error: WorkflowError, event = this.event): void {
    const { observers } = this.core;
    if (observers.hears('error'))
      observers.emit('error', { ...this.subject, event, error: this.redact(error), at: this.clock.now() });
  }

  /** Every error passes through here on its way to a result, a listener or a warning. */
  redact(error: WorkflowError): WorkflowError {
    return this.secrets?.redact(error) ?? error;
  }

  shownPayload(event: string, payload: unknown): unknown {
    return omitSecrets(payload, pathsOf(this.execution.workflow.secrets.of(event)));
  }

  /** Throws unless a commit is yet to come, to which `method` can add. */
  protected requireCommit(method: string): void {
    this.requireOpen(method);
  }

  protected requireOpen(method: string): void {
    if (this.isOver)
      throw new WorkflowError('invalid_argument', `step.${method} was called after its event had ended.`);
  }

  private time({ name, type, state }: Component): EndOfComponent {
    const at = this.clock.now();
    const start = performance.now();
    return (error) => {
      const duration = performance.now() - start;
      this.core.observers.emit('stage', {
        ...this.subject,
        name,
        type,
        state,
        at,
        duration,
        error: error && this.redact(error),
      });
    };
  }
}
