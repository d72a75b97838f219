import type { ContextOf, CurrentState, OutputOf, StateOf } from '../../dsl/types/names';
import type { Widening } from '../../dsl/types/widening';
import type { Workflow } from '../../dsl/workflow';
import type { WorkflowError } from '../../errors/workflow-error';
import type { BreakpointHit, ErrorEntry, HistoryEntry, TraceEntry } from '../../execution/entries';
import type { Invocation } from '../../execution/invocation';
import type { Timer } from '../../execution/timer';

/** One execution at one moment. It never changes: each event gives a new one. The lists are oldest first. */
export interface Runtime<W extends Workflow = Workflow> {
  readonly '~workflow'?: Widening<W>;
  readonly executionId: string;
  readonly tenantId: string;
  /** The active leaf; the first, if there are several. `null` in a flow. */
  readonly currentState: CurrentState<W>;
  /** All active leaves. */
  readonly activeStates: readonly StateOf<W>[];
  /** Whether a state is active, as a leaf or as the ancestor of one. */
  matches(state: StateOf<W>): boolean;
  readonly context: Readonly<ContextOf<W>>;
  /** Whether it has ended: in a top-level final state, as a durable flow whose route is over, or by `cancel`. */
  readonly done: boolean;
  /** Whether a runner's `cancel` ended it. */
  readonly cancelled: boolean;
  /** The `info` of the last `wait`, until an event next succeeds. Otherwise `undefined`. */
  readonly waiting: unknown;
  /** Earliest first. */
  readonly timers: readonly Timer[];
  /** Those that have started, and whose outcome has not come back. */
  readonly invocations: readonly Invocation[];
  /** The names of the events that states have deferred, and that are still kept. */
  readonly deferred: readonly string[];
  readonly history: readonly HistoryEntry[];
  readonly trace: readonly TraceEntry[];
  /** By event: why it last failed, until any event succeeds. */
  readonly blockedReasons: Readonly<Record<string, string>>;
  readonly breakpointHits: readonly BreakpointHit[];
  readonly errors: readonly ErrorEntry[];
  readonly meta: Readonly<Record<string, unknown>>;
  /** In a flow: the packet that came out of the last event, or of a durable flow's route. */
  readonly lastResult: OutputOf<W> | undefined;
}

/** What came of an event. Go on with `runtime` in every case: after an error it has the old state, and says why. */
export type Result<W extends Workflow = Workflow> =
  | { readonly status: 'ok'; readonly runtime: Runtime<W> }
  | {
      readonly status: 'wait';
      readonly runtime: Runtime<W>;
      readonly wait: unknown;
      /** The event has not been handled: a state has deferred it. */
      readonly deferred?: true;
    }
  | { readonly status: 'error'; readonly runtime: Runtime<W>; readonly error: WorkflowError };
