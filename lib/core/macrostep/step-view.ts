import type { SignalSource } from '../../async/abort-scope';
import type { Step } from '../../handler/step';
import type { Scope } from './scope';

/** The `step` that handlers get. Its fields never change, so one that is kept for an `afterCommit` callback stays true. */
export class StepView implements Step {
  readonly event: string;
  readonly payload: unknown;

  constructor(
    private readonly scope: Scope,
    readonly from: string | null,
    readonly to: string | null,
    readonly opts: Step['opts'],
    private readonly signals: SignalSource,
  ) {
    this.event = scope.event;
    this.payload = scope.payload;
  }

  static scopeOf(step: unknown): Scope | undefined {
    return step instanceof StepView ? step.scope : undefined;
  }

  get tenantId(): string {
    return this.scope.execution.tenantId;
  }

  get executionId(): string {
    return this.scope.execution.executionId;
  }

  get meta(): Step['meta'] {
    return this.scope.execution.meta;
  }

  get waiting(): unknown {
    return this.scope.waiting;
  }

  get key(): string {
    return this.scope.key;
  }

  get signal(): AbortSignal {
    return this.signals.signal;
  }

  get raise(): Step['raise'] {
    return (event, payload) => this.scope.raise(event, payload);
  }

  get afterCommit(): Step['afterCommit'] {
    return (effect) => this.scope.defer('afterCommit', effect);
  }

  get inTransaction(): Step['inTransaction'] {
    return (write) => this.scope.defer('inTransaction', write as (tx: unknown) => unknown);
  }

  /** What a log shows of a step. */
  toJSON(): object {
    const { event, payload, from, to, opts, tenantId, executionId, meta, waiting } = this;
    return { event, payload, from, to, opts, tenantId, executionId, meta, waiting };
  }

  [Symbol.for('nodejs.util.inspect.custom')](): object {
    return this.toJSON();
  }
}
