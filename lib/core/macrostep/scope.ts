import { AbortScope, type SignalSource } from '../../async/abort-scope';
import type { Clock } from '../../async/clock';
import type { Component } from '../../compiler/component';
import { WorkflowError } from '../../errors/workflow-error';
import type { EndOfComponent, Host } from '../../pipeline/host';
import type { Core } from '../core';
import type { Report } from '../observers';
import type { Execution } from '../snapshot/execution';
import { StepView } from './step-view';

/** How the caller drives an event. */
export interface Drive {
  /** A promise from a handler is an error. */
  readonly sync: boolean;
  /** Once this aborts, no further handler starts. */
  readonly signals: AbortScope | undefined;
  /** Other events of the execution wait for this one, so a handler must not wait for them. */
  readonly isExclusive?: boolean;
  /** The context is a copy of the user's own object, and shares its insides, which must not be frozen. */
  readonly isOnModel?: boolean;
  /** Gives `step.key`, where the event can be tried more than once. */
  readonly key?: () => string;
}

export const SYNC: Drive = { sync: true, signals: undefined };
export const ASYNC: Drive = { sync: false, signals: undefined };

/** Something that must happen only if the event is committed: within its transaction, or after it. */
export interface Effect {
  readonly when: 'inTransaction' | 'report' | 'afterCommit';
  readonly run: (tx?: unknown) => unknown;
}

/** What handlers run within: an event, or a flow's call or stream. */
export abstract class Scope implements Host {
  effects: Effect[] | undefined = undefined;
  isOver = false;
  private ownKey: string | undefined = undefined;

  constructor(
    readonly core: Core,
    readonly execution: Execution,
    readonly drive: Drive,
    public event: string,
    public payload: unknown,
  ) {}

  abstract get mayWait(): boolean;
  abstract get memos(): Host['memos'];
  abstract get waiting(): unknown;
  abstract raise(event: string, payload: unknown): void;

  get sync(): boolean {
    return this.drive.sync;
  }

  get signal(): AbortSignal {
    // One each time where nothing aborts, so that listeners which handlers leave on it do not pile up.
    return (this.drive.signals ?? new AbortScope()).signal;
  }

  get key(): string {
    return (this.ownKey ??= this.drive.key?.() ?? crypto.randomUUID().replaceAll('-', ''));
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

  defer(when: Effect['when'], run: Effect['run']): void {
    this.requireOpen(when);
    if (typeof run !== 'function') throw new WorkflowError('invalid_argument', `step.${when} takes a function.`);
    (this.effects ??= []).push({ when, run });
  }

  stepFor({ state, opts }: Component, signals: SignalSource): StepView {
    return new StepView(this, state, null, opts, signals);
  }

  observe(component: Component): EndOfComponent | undefined {
    return this.core.observers.hears('stage') ? this.time(component) : undefined;
  }

  reportError(error: WorkflowError, event = this.event): void {
    const { observers } = this.core;
    if (observers.hears('error')) observers.emit('error', { ...this.subject, event, error, at: this.clock.now() });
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
      this.core.observers.emit('stage', { ...this.subject, name, type, state, at, duration, error });
    };
  }
}
