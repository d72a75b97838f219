import type { Parent } from '../execution/child';
import type { StoreTransaction } from '../handler/store-transaction';
import type { EventArgument, FlowInput, InitOptions, OptionsArgument, PayloadArgument } from './types/call-arguments';
import type { ContextOf } from './types/names';
import type { Widening } from './types/widening';
import type { Definition, Workflow } from './workflow';

/**
 * The second argument of every guard, hook and pipeline component.
 *
 * The second type argument is a workflow, which gives `raise` its events and `context` its type, or else the type of
 * `opts`. For both, write `Step<Payload, Order, Opts>`.
 *
 * @example
 * charge(cart: Cart, { payload, raise, afterCommit }: Step<Payment, Order>) {
 *   raise('confirm');
 *   afterCommit(() => this.mailer.sendReceipt(cart));
 *   return { card: payload.card };
 * }
 */
export interface Step<Payload = unknown, WorkflowOrOpts = AnyOpts, Opts = AnyOpts> {
  /** Only the compiler sees this. It lets a `Step<Payload, Order>` be used as a plain `Step`, and accepts any value. */
  readonly '~workflow'?: Widening<WorkflowOrOpts> | NonNullable<unknown> | null;
  /** The event's name; else `init`, `timer:<state>` or `done:<state>`. An `always` transition sees the last event. */
  readonly event: string;
  readonly payload: Payload;
  /** The active state that is being left, or whose route or action this is. `null` at the start, and in a flow. */
  readonly from: string | null;
  /** Where the transition goes. `null` where none has been chosen. */
  readonly to: string | null;
  /** The `opts` of a pipeline component. */
  readonly opts: IfWorkflow<WorkflowOrOpts, Opts, WorkflowOrOpts, Opts>;
  readonly tenantId: string;
  readonly executionId: string;
  readonly meta: Readonly<Record<string, unknown>>;
  /** In a child, the execution that started it. */
  readonly parent: Parent | undefined;
  /** What the execution was waiting for when this event came. */
  readonly waiting: unknown;
  /**
   * Names this event, and stays the same each time that a runner tries it, so that a service can drop repeats. A handler
   * that runs again within the event, as for a raised event or another packet, gets a new key.
   */
  readonly key: string;
  /**
   * Which try this is, from 1: of a stage, or else of a queued event or a timer.
   * A stage's try that a crash cut short counts here, but uses none of its `retry`.
   */
  readonly attempt: number;
  /** The engine's clock at the start of the event or the try. */
  readonly now: number;
  /** In a route, the context that the route started from. */
  readonly context: IfWorkflow<WorkflowOrOpts, StepContext<WorkflowOrOpts>, Readonly<Record<string, unknown>>, Opts>;
  /** Says how far an invoked stage is. A runner stores it at most once a second. Elsewhere it does nothing. */
  readonly progress: (value: unknown) => void;
  /**
   * Aborts when the result is no longer wanted: a cancelled invocation, a stopped actor, a closed stream, a timeout.
   * Each event of an actor has its own, which no longer aborts after its `afterCommit` callbacks.
   */
  readonly signal: AbortSignal;
  /**
   * Queues an event, which runs once the current transition has finished and within the same all-or-nothing. An unknown
   * one is dropped, and reported as `unknown_event` to the engine's `error` listeners.
   */
  readonly raise: IfWorkflow<WorkflowOrOpts, Raise<WorkflowOrOpts>, (event: string, payload?: unknown) => void, Opts>;
  /**
   * On a runner: queues an event for an execution of this tenant, in the commit of this event or stage, or not at all.
   *
   * @example
   * step.enqueue(Order, shipment.orderId, 'delivered', { at: step.now });
   */
  readonly enqueue: <W extends Workflow, E extends string>(
    definition: Definition<W>,
    executionId: string,
    event: EventArgument<NoInfer<W>, E>,
    ...payload: PayloadArgument<NoInfer<W>, NoInfer<E>>
  ) => void;
  /**
   * On a runner: starts an independent execution of this tenant in the same way, and gives its id.
   * Left out, the id is made of `step.key`, so it is the same on each try.
   */
  readonly start: <W extends Workflow>(
    definition: Definition<W>,
    ...options: OptionsArgument<Omit<InitOptions<NoInfer<W>>, 'tenantId'> & FlowInput<NoInfer<W>>>
  ) => string;
  /**
   * Runs `effect` once the whole event has succeeded, and never if it fails.
   * It may make any call to a runner except `close`.
   */
  readonly afterCommit: (effect: () => unknown) => void;
  /** Runs `write` once every hook has succeeded, inside the transaction that commits the event. */
  readonly inTransaction: <Tx = StoreTransaction>(write: (tx: Tx) => unknown) => void;
}

/** What a handler's parameter is tested with. It passes for any `Step` of this payload, whatever its workflow or `opts`. */
export interface AnyStep<Payload = never> extends Step<Payload, never> {
  readonly context: never;
}

type AnyOpts = Readonly<Record<string, unknown>>;

/** A mapped type also passes for a record, as an interface does not, so such a step is still a plain `Step`. */
type StepContext<W> = W extends Workflow ? Readonly<ContextOf<W>> : never;

type Raise<W> = W extends Workflow
  ? <E extends string>(event: EventArgument<W, E>, ...payload: PayloadArgument<W, NoInfer<E>>) => void
  : never;

/**
 * `Then` for a workflow, and `Otherwise` for all else. That includes a type parameter of the user's, for which a plain
 * conditional type would stay open: `opts` would no longer have that type, and `raise` could not be called. It works as
 * `Certain` does, and `Later` is any parameter that keeps it from being decided here in the library.
 */
type IfWorkflow<T, Then, Otherwise, Later> = { probe: Probe<T> } extends (
  Later extends unknown ? { probe: never } : never
)
  ? Otherwise
  : Then;

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- no other type is dropped from an open conditional
type Probe<T> = T extends Workflow ? (unknown extends T ? never : any) : never;
