import { WorkflowError } from '../../errors/workflow-error';
import type { BreakpointHit, ErrorEntry, HistoryEntry, TraceEntry } from '../../execution/entries';
import type { Invocation } from '../../execution/invocation';
import type { Timer } from '../../execution/timer';
import type { Configuration } from '../../statechart/chart';
import { describeValue } from '../../values/describe-value';
import { EMPTY_LIST } from '../../values/empty';
import type { BoundedList } from './bounded-list';
import type { Details } from './details';
import type { Execution } from './execution';
import type { Runtime } from './runtime';

/** So that runtimes with the same errors give the same list, by which a user interface tells that nothing has changed. */
const readErrors = new WeakMap<object, readonly ErrorEntry[]>();

/** The engine's side of a `Runtime`. Its public members are all getters, so an assignment to one throws. */
export class Snapshot implements Runtime {
  constructor(
    readonly execution: Execution,
    readonly configuration: Configuration,
    private readonly data: object,
    readonly details: Details,
    readonly historyEntries: BoundedList<HistoryEntry>,
    readonly traceEntries: BoundedList<TraceEntry>,
  ) {}

  static of(runtime: unknown): Snapshot {
    if (runtime instanceof Snapshot) return runtime;
    const hint =
      typeof runtime === 'object' && runtime !== null && 'runtime' in runtime
        ? 'Pass result.runtime or actor.runtime, not the result or the actor itself.'
        : 'Use the runtime from init, handleEvent or restore, not a copy. To save one, use engine.checkpoint.';
    throw new WorkflowError('invalid_argument', `Expected a runtime, got ${describeValue(runtime)}. ${hint}`);
  }

  get executionId(): string {
    return this.execution.executionId;
  }

  get tenantId(): string {
    return this.execution.tenantId;
  }

  get meta(): Readonly<Record<string, unknown>> {
    return this.execution.meta;
  }

  get currentState(): string | null {
    return this.configuration.current;
  }

  get activeStates(): readonly string[] {
    return this.configuration.leafNames;
  }

  get done(): boolean {
    const { halt } = this.details;
    return this.configuration.done || (halt !== undefined && halt.reason !== 'start_failed');
  }

  get cancelled(): boolean {
    return this.details.halt?.reason === 'cancelled';
  }

  get invocations(): readonly Invocation[] {
    return this.details.invocations;
  }

  get deferred(): readonly string[] {
    return Object.freeze(this.details.deferred.map(({ event }) => event));
  }

  get context(): Record<string, unknown> {
    return this.data as Record<string, unknown>;
  }

  get waiting(): unknown {
    return this.details.waiting;
  }

  get timers(): readonly Timer[] {
    return this.details.timers;
  }

  get history(): readonly HistoryEntry[] {
    return this.historyEntries.list();
  }

  get trace(): readonly TraceEntry[] {
    return this.traceEntries.list();
  }

  get blockedReasons(): Readonly<Record<string, string>> {
    return this.details.blockedReasons;
  }

  get breakpointHits(): readonly BreakpointHit[] {
    return this.details.breakpointHits;
  }

  get errors(): readonly ErrorEntry[] {
    const { errors } = this.details;
    if (errors === undefined) return EMPTY_LIST;
    if (!readErrors.has(errors)) readErrors.set(errors, Object.freeze(errors.list()));
    return readErrors.get(errors) as readonly ErrorEntry[];
  }

  get lastResult(): unknown {
    return this.details.lastResult;
  }

  matches(state: string): boolean {
    return this.configuration.has(state);
  }

  withDetails(changes: Partial<Details>): Snapshot {
    const details = { ...this.details, ...changes };
    return new Snapshot(this.execution, this.configuration, this.data, details, this.historyEntries, this.traceEntries);
  }

  withLists(history: BoundedList<HistoryEntry>, trace: BoundedList<TraceEntry>): Snapshot {
    return new Snapshot(this.execution, this.configuration, this.data, this.details, history, trace);
  }

  /** For logs. To store an execution, use `engine.checkpoint`. */
  toJSON(): Partial<Runtime> {
    const { executionId, tenantId, currentState, activeStates, context, done, waiting, timers } = this;
    const { history, trace, blockedReasons, breakpointHits, errors, meta, lastResult } = this;
    const state = { executionId, tenantId, currentState, activeStates, context, done, waiting, timers };
    const { cancelled, invocations, deferred } = this;
    const rare = {
      ...(cancelled && { cancelled }),
      ...(invocations.length > 0 && { invocations }),
      ...(deferred.length > 0 && { deferred }),
    };
    return { ...state, ...rare, history, trace, blockedReasons, breakpointHits, errors, meta, lastResult };
  }

  [Symbol.for('nodejs.util.inspect.custom')](): object {
    return this.toJSON();
  }
}
