import type { SignalSource } from '../async/abort-scope';
import type { CallId } from '../handler/call-id';
import type { Step } from '../dsl/step';
import type { RunMode } from './run-mode';

/** The event, call or stream that a step belongs to. */
export interface StepSource {
  readonly execution: Pick<Step, 'tenantId' | 'executionId' | 'meta'>;
  readonly mode: RunMode;
  readonly event: string;
  readonly payload: unknown;
  readonly waiting: unknown;
  readonly isOver: boolean;
  keyOf(call: CallId): string;
  /** A payload without its secret fields. */
  shownPayload(event: string, payload: unknown): unknown;
  raise(event: string, payload: unknown): void;
  defer(type: 'inTransaction' | 'afterCommit', run: (tx?: unknown) => unknown, event: string): void;
}

/** The `step` that handlers get. Its fields never change, so one that is kept for an `afterCommit` callback stays true. */
export class StepView implements Step {
  readonly event: string;
  readonly payload: unknown;

  constructor(
    private readonly source: StepSource,
    readonly from: string | null,
    readonly to: string | null,
    readonly opts: Step['opts'],
    private readonly signals: SignalSource,
    private readonly call: CallId,
  ) {
    this.event = source.event;
    this.payload = source.payload;
  }

  static sourceOf(step: unknown): StepSource | undefined {
    return step instanceof StepView ? step.source : undefined;
  }

  get tenantId(): string {
    return this.source.execution.tenantId;
  }

  get executionId(): string {
    return this.source.execution.executionId;
  }

  get meta(): Step['meta'] {
    return this.source.execution.meta;
  }

  get waiting(): unknown {
    return this.source.waiting;
  }

  get key(): string {
    return this.source.keyOf(this.call);
  }

  get signal(): AbortSignal {
    return this.signals.signal;
  }

  get raise(): Step['raise'] {
    return (event, payload) => this.source.raise(event, payload);
  }

  get afterCommit(): Step['afterCommit'] {
    return (effect) => this.source.defer('afterCommit', effect, this.event);
  }

  get inTransaction(): Step['inTransaction'] {
    return (write) => this.source.defer('inTransaction', write as (tx: unknown) => unknown, this.event);
  }

  /** What a log shows of a step. */
  toJSON(): object {
    const { event, from, to, opts, tenantId, executionId, meta, waiting } = this;
    const payload = this.source.shownPayload(event, this.payload);
    return { event, payload, from, to, opts, tenantId, executionId, meta, waiting };
  }

  [Symbol.for('nodejs.util.inspect.custom')](): object {
    return this.toJSON();
  }
}
