import { recordMember } from '../reader/metadata';
import type { Marker } from '../types/markers';
import type { MarkerFault, OnMember } from '../types/placement';

/** The type of a property that declares a dead end. */
export type DeadEnd = Marker<'dead_end'>;

/** Declares a place where a packet is dropped. */
export function DeadEnd<W, K extends PropertyKey>(
  ...none: []
): OnMember<W, K, MarkerFault<W, K, 'dead_end', 'DeadEnd'>> {
  return recordMember('dead_end', none.at(0), none.at(1));
}
