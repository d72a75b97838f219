import type { OneOrMany } from '../../values/one-or-many';
import { recordMember } from '../reader/metadata';
import type { FunctionOf, Member, Returned } from '../types/code';
import type { Certain, Checked, Mismatch, Mistake, Or, Quoted, Unless } from '../types/mistake';
import type { CodeOptions } from '../types/options';
import type { Arriving, Takes } from '../types/packets';
import type { CodeFault, OnMember, ParameterFault } from '../types/placement';
import type { Entry, RouteName, RouteOf } from '../types/route';

type Key = string | number | boolean;

type Answer<W, K> = Returned<FunctionOf<Member<W, K>>>;

/** The keys that must have a branch. None where they are open, as `string` is. */
type Needed<R> = R extends Key ? (Record<never, never> extends Record<`${R}`, 0> ? never : `${R}`) : never;

/** A branch for each key that the member returns, and for no other. */
export type Branches<W, K, Given> = {
  readonly [B in keyof Given]: Unless<
    W,
    SurplusFault<Answer<W, K>, K, B>,
    RouteOf<W, Given[B], Entry<Arriving<W, Takes<Member<W, K>>>, `the packet that ${Quoted<K>} takes`>, unknown, K>
  >;
} & {
  readonly [B in Certain<W, Exclude<Needed<Answer<W, K>>, `${keyof Given & Key}`>> & string]: OneOrMany<RouteName<W>>;
};

type SurplusFault<R, K, B> = unknown extends R
  ? never
  : [R] extends [never]
    ? never
    : [R] extends [Key]
      ? `${B & Key}` extends `${R}`
        ? never
        : Mistake<`${Quoted<K>} never returns ${Quoted<B>}`>
      : never;

type KeyFault<R, K> = unknown extends R
  ? never
  : [R] extends [Key]
    ? never
    : Mismatch<`${Quoted<K>} must return the key of a branch`, R, Key>;

/**
 * Declares a fork. The member returns the key of a branch, and the branches rejoin after it. A number or a boolean
 * counts as its text.
 *
 * @example
 * ```ts
 * @Switch({ small: [], large: ['score'] })
 * triage(cart: Cart) { return cart.total > 500 ? 'large' : 'small'; }
 * ```
 */
export function Switch<W, K extends PropertyKey, const Given>(
  branches: Checked<Given, Branches<W, K, Given>>,
  options?: CodeOptions,
): OnMember<W, K, CodeFault<W, K, 'Switch', Or<KeyFault<Answer<W, K>, K>, ParameterFault<W, K>>>> {
  return recordMember('switch', options, branches);
}
