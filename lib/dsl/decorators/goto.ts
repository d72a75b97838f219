import { recordMember } from '../reader/metadata';
import type { Code, CodeName, IfCode, Member } from '../types/code';
import type { GuardName } from '../types/handlers';
import type { Marker } from '../types/markers';
import type { Checked, Mistake, Option, Or, Quoted, Unless } from '../types/mistake';
import type { MembersOf, OrSayNone } from '../types/names';
import type { CodeOptions } from '../types/options';
import type { ConditionFault, MarkerFault, OnMember } from '../types/placement';

/** The type of a property that declares a label. */
export type GotoPoint = Marker<'goto_point'>;

/** The type of a property that declares a goto whose condition is the method named in `if`. */
export type Goto = Marker<'goto'>;

/** The options of `@Goto`. */
export interface GotoOptions<W, Given> extends CodeOptions {
  readonly to: OrSayNone<W, MembersOf<W, GotoPoint>, 'property of type GotoPoint'>;
  /** The method that decides, in place of the member itself. */
  readonly if?: Condition<W, Option<Given, 'if'>>;
}

type Condition<W, Name> = Unless<
  W,
  Name extends CodeName<W> ? ConditionFault<W, Name> : never,
  GuardName<W> | IfCode<W, Name>
>;

type GotoFault<W, K, Given> =
  Member<W, K> extends Code
    ? Option<Given, 'if'> extends undefined
      ? ConditionFault<W, K>
      : never
    : Or<
        MarkerFault<W, K, 'goto', 'Goto'>,
        [Option<Given, 'if' | 'use'>] extends [undefined]
          ? Mistake<`${Quoted<K>} has no code, so @Goto needs the option 'if'`>
          : never
      >;

/**
 * Declares a jump, forward or back, which is taken when the member returns true.
 *
 * @example
 * ```ts
 * @GotoPoint() again!: GotoPoint;
 * @Goto({ to: 'again' }) isShort(cart: Cart) { return cart.missing > 0; }
 * ```
 */
export function Goto<W, K extends PropertyKey, const Given>(
  options: Checked<Given, GotoOptions<W, Given>>,
  ...none: []
): OnMember<W, K, GotoFault<W, K, Given>> {
  return recordMember('goto', options, ...none);
}

/** Declares the label that a `@Goto` jumps to. */
export function GotoPoint<W, K extends PropertyKey>(
  ...none: []
): OnMember<W, K, MarkerFault<W, K, 'goto_point', 'GotoPoint'>> {
  return recordMember('goto_point', none.at(0), none.at(1));
}
