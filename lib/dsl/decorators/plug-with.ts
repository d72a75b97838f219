import { recordMember } from '../reader/metadata';
import type { FirstParameter, Member, Method, Returned } from '../types/code';
import type { Checked, Mistake, Option, Quoted } from '../types/mistake';
import type { CodeOptions } from '../types/options';
import type { Arriving, AsStage, Plug, Takes } from '../types/packets';
import type { OnMember } from '../types/placement';
import type { Entry, Into, RouteOf } from '../types/route';

/** The options of `@PlugWith`. */
export interface PlugWithOptions<W, K, Given> extends CodeOptions {
  /** What runs between `plug` and `unplug`. */
  readonly route: RouteOf<
    W,
    Option<Given, 'route'>,
    Entry<
      AsStage<Returned<Method<Member<W, K>, 'plug'>>, Arriving<W, Takes<Member<W, K>>>>,
      `what plug() of ${Quoted<K>} returns`
    >,
    Into<
      Member<W, K> extends { unplug: infer F } ? FirstParameter<F> : unknown,
      `what unplug() of ${Quoted<K>} accepts`
    >,
    K
  >;
}

type PlugFault<M, K> = unknown extends M
  ? never
  : M extends Plug
    ? never
    : Mistake<`@PlugWith belongs on a property whose class has plug() and unplug(), and ${Quoted<K>} is not one`>;

/**
 * Declares an adapter round a part of a route. The property holds a class with `plug(packet, step)`, whose result the
 * body gets, and `unplug(packet, before, step)`, which gets each packet out of the body and the one that went in.
 *
 * @example
 * ```ts
 * @PlugWith({ route: ['trim', 'capitalize'] }) onName!: NameOfCustomer;
 * ```
 */
export function PlugWith<W, K extends PropertyKey, const Given>(
  options: Checked<Given, PlugWithOptions<W, K, Given>>,
  ...none: []
): OnMember<W, K, PlugFault<Member<W, K>, K>> {
  return recordMember('plug_with', options, ...none);
}
