import { recordMember } from '../reader/metadata';
import type { FunctionOf, Member } from '../types/code';
import type { HookName } from '../types/handlers';
import type { ComposerFault, FirstMemoFault, FlushFault } from '../types/memo';
import type { Checked, Option, Or, Unless } from '../types/mistake';
import type { CodeOptions } from '../types/options';
import type { CodeFault, OnMember } from '../types/placement';

/** What a composer returns: the packets to pass on, and the next memo. */
export type Composed<Packet, Memo = undefined> = readonly [packets: readonly Packet[], memo: Memo];

/** The options of `@Composer`. */
export interface ComposerOptions<W, K, Given> extends Omit<CodeOptions, 'count'> {
  /** The first memo. Each call or stream gets a copy. */
  readonly memo?: Unless<W, FirstMemoFault<FunctionOf<Member<W, K>>, K, Option<Given, 'memo'>>, unknown>;
  /**
   * The method that gets the last memo when the input ends, and returns the packets still held. A flush resets the
   * memo, and runs again if a loop brings more packets. Inside a plug, it runs only if the composer got a packet, and
   * `unplug` gets the `before` of the last one.
   */
  readonly flush?: FlushName<W, K, Option<Given, 'flush'>>;
}

type FlushName<W, K, Name> = Unless<
  W,
  FlushFault<FunctionOf<Member<W, K>>, K, FunctionOf<Member<W, Name>>, Name>,
  HookName<W>
>;

/** A memo that is left out has no option to show the error at, so it shows at the member. */
type MemberFault<F, K, Given> = Or<
  ComposerFault<F, K>,
  'memo' extends keyof Given ? never : FirstMemoFault<F, K, undefined>
>;

/**
 * Declares a component that turns a packet and a memo into any number of packets and the next memo: fan-out, fan-in, a
 * filter, a batch.
 *
 * @example
 * ```ts
 * @Composer({ memo: 0, flush: 'total' })
 * add(price: number, sum: number): Composed<number, number> { return [[], sum + price]; }
 * total(sum: number) { return [sum]; }
 * ```
 */
export function Composer<W, K extends PropertyKey, const Given>(
  options?: Checked<Given, ComposerOptions<W, K, Given>>,
  ...none: []
): OnMember<W, K, CodeFault<W, K, 'Composer', MemberFault<FunctionOf<Member<W, K>>, K, Given>>> {
  return recordMember('composer', options, ...none);
}
