import type { SignalSource } from '../async/abort-scope';
import type { Step } from '../dsl/step';
import type { CallId } from '../handler/call-id';
import type { Dispatcher, Request, Sender } from './dispatcher';
import type { RunMode } from './run-mode';

/** The event, call or stream that a step belongs to. */
export interface StepSource {
  readonly execution: Pick<Step, 'tenantId' | 'executionId' | 'meta' | 'parent'>;
  readonly mode: RunMode;
  readonly event: string;
  readonly payload: unknown;
  readonly waiting: unknown;
  readonly now: number;
  readonly context: object;
  readonly isOver: boolean;
  progress(value: unknown): void;
  keyOf(call: CallId): string;
  /** A payload without its secret fields. */
  shownPayload(event: string, payload: unknown): unknown;
  raise(event: string, payload: unknown): void;
  request<Made extends Request>(
    method: 'enqueue' | 'start',
    call: CallId,
    event: string,
    make: (dispatcher: Dispatcher, sender: Sender) => Made,
  ): Made;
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

  get parent(): Step['parent'] {
    const { parent } = this.source.execution;
    return parent && { workflow: parent.workflow, executionId: parent.executionId };
  }

  get waiting(): unknown {
    return this.source.waiting;
  }

  get key(): string {
    return this.source.keyOf(this.call);
  }

  get attempt(): number {
    return this.source.mode.attempt ?? 1;
  }

  get now(): number {
    return this.source.now;
  }

  get context(): Step['context'] {
    return this.source.context as Step['context'];
  }

  get progress(): Step['progress'] {
    return (value) => this.source.progress(value);
  }

  get signal(): AbortSignal {
    return this.signals.signal;
  }

  get raise(): Step['raise'] {
    return (event, payload) => this.source.raise(event, payload);
  }

  get enqueue(): Step['enqueue'] {
    return (definition: unknown, executionId: unknown, event: unknown, payload?: unknown): void =>
      void this.source.request('enqueue', this.call, this.event, (dispatcher, sender) =>
        dispatcher.enqueue(sender, definition, executionId, event, payload),
      );
  }

  get start(): Step['start'] {
    return (definition: unknown, options: unknown = {}): string =>
      this.source.request('start', this.call, this.event, (dispatcher, sender) =>
        dispatcher.start(sender, definition, options),
      ).executionId;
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

/** The step of one try of a stage whose tries are counted. */
export class TryStepView extends StepView {
  constructor(
    source: StepSource,
    state: string | null,
    opts: Step['opts'],
    signals: SignalSource,
    call: CallId,
    private readonly number: number,
    private readonly startedAt: number,
  ) {
    super(source, state, null, opts, signals, call);
  }

  override get attempt(): number {
    return this.number;
  }

  override get now(): number {
    return this.startedAt;
  }
}
