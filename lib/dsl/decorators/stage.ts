import type { StageSpec } from '../../definition/route';
import { recordMember } from '../reader/metadata';
import type { CompensationFault } from '../types/compensation';
import type { HookName } from '../types/handlers';
import type { Checked, Unless } from '../types/mistake';
import type { CodeOptions } from '../types/options';
import type { CodeFault, OnMember, ParameterFault } from '../types/placement';

/** The options of `@Stage`. */
export interface StageOptions<W, K, Name> extends CodeOptions, Omit<StageSpec, 'compensate'> {
  /**
   * The method `(packet, result, step)` that undoes a call of the stage if its invocation fails or is cancelled. `result`
   * is `undefined` when the outcome of the call is unknown.
   *
   * @example
   * ```ts
   * @Stage({ compensate: 'release' }) reserve(order: Order, { key }: Step) { return this.stock.reserve(order, key); }
   * release(order: Order, held: Reservation | undefined, { key }: Step) { return this.stock.release(key); }
   * ```
   */
  readonly compensate?: Checked<Name, Unless<W, CompensationFault<W, K, Name>, HookName<W>>>;
}

/**
 * Declares a component that turns a packet into the next. Returning `undefined` keeps the packet.
 *
 * @example
 * ```ts
 * @Stage() price!: PriceStage; // a class with call(), from the container
 * @Stage({ retry: 3 }) async score(cart: Cart) { return { ...cart, risk: await this.gateway.risk(cart) }; }
 * ```
 */
export function Stage<W, K extends PropertyKey, const Name = unknown>(
  options?: StageOptions<W, K, Name>,
  ...none: []
): OnMember<W, K, CodeFault<W, K, 'Stage', ParameterFault<W, K>>> {
  return recordMember('stage', options, ...none);
}
