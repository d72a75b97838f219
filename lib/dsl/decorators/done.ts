import { recordMember } from '../reader/metadata';
import type { Code, Member } from '../types/code';
import type { Marker } from '../types/markers';
import type { Checked, Mistake, Quoted, Unless } from '../types/mistake';
import type { CodeOptions } from '../types/options';
import type { ConditionFault, MarkerFault, OnMember } from '../types/placement';

/** The type of a property that declares a `done` with no condition. */
export type Done = Marker<'done'>;

type DoneFault<W, K> = Member<W, K> extends Code ? ConditionFault<W, K> : MarkerFault<W, K, 'done', 'Done'>;

/** With no type metadata, only `use` tells a property that holds a condition from one that holds nothing. */
type DoneKind<W, K, Given> = 'use' extends keyof Given
  ? string
  : | Unless<
        W,
        Member<W, K> extends Code ? Mistake<`${Quoted<K>} must be a method, or @Done needs the option 'use'`> : never,
        string
      >
    | 'method';

/**
 * Declares a place where a packet leaves the route as a result: always, or on a method, when that returns true. Inside
 * a plug, `unplug` runs on the way out.
 */
export function Done<W, K extends PropertyKey, Given = unknown>(
  options?: Checked<Given, CodeOptions>,
  ...none: []
): OnMember<W, K, DoneFault<W, K>, DoneKind<W, K, Given>> {
  return recordMember('done', options, ...none);
}
