import type { StoreTransaction } from './store-transaction';

/**
 * The second argument of every guard, hook and pipeline component.
 *
 * @example
 * charge(cart: Cart, { payload, afterCommit }: Step<Payment>) {
 *   afterCommit(() => this.mailer.sendReceipt(cart));
 *   return { card: payload.card };
 * }
 */
export interface Step<Payload = unknown, Opts = Readonly<Record<string, unknown>>> {
  /** The event's name; else `init`, `timer:<state>` or `done:<state>`. An `always` transition sees the last event. */
  readonly event: string;
  readonly payload: Payload;
  /** The active state that is being left, or whose route or action this is. `null` at the start, and in a flow. */
  readonly from: string | null;
  /** Where the transition goes. `null` where none has been chosen. */
  readonly to: string | null;
  /** The `opts` of a pipeline component. */
  readonly opts: Opts;
  readonly tenantId: string;
  readonly executionId: string;
  readonly meta: Readonly<Record<string, unknown>>;
  /** What the execution was waiting for when this event came. */
  readonly waiting: unknown;
  /**
   * Names this event, and stays the same each time that a runner tries it, so that a service can drop repeats. A handler
   * that runs again within the event, as for a raised event or another packet, gets a new key.
   */
  readonly key: string;
  /** Aborts when the result is no longer wanted: a stopped actor, a closed stream, a stage's timeout. */
  readonly signal: AbortSignal;
  /** Queues an event, which runs once the current transition has finished and within the same all-or-nothing. */
  readonly raise: (event: string, payload?: unknown) => void;
  /** Runs `effect` once the whole event has succeeded, and never if it fails. */
  readonly afterCommit: (effect: () => unknown) => void;
  /** Runs `write` once every hook has succeeded, inside the transaction that commits the event. */
  readonly inTransaction: <Tx = StoreTransaction>(write: (tx: Tx) => unknown) => void;
}
