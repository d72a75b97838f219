import type { StageSpec } from '../../definition/route';
import { recordMember } from '../reader/metadata';
import type { CodeOptions } from '../types/options';
import type { CodeFault, OnMember, ParameterFault } from '../types/placement';

/** The options of `@Stage`. */
export interface StageOptions extends CodeOptions, StageSpec {}

/**
 * Declares a component that turns a packet into the next. Returning `undefined` keeps the packet.
 *
 * @example
 * ```ts
 * @Stage() price!: PriceStage; // a class with call(), from the container
 * @Stage({ retry: 3 }) async score(cart: Cart) { return { ...cart, risk: await this.gateway.risk(cart) }; }
 * ```
 */
export function Stage<W, K extends PropertyKey>(
  options?: StageOptions,
): OnMember<W, K, CodeFault<W, K, 'Stage', ParameterFault<W, K>>> {
  return recordMember('stage', options);
}
