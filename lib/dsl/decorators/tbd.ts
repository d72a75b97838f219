import { recordMember } from '../reader/metadata';
import type { Marker } from '../types/markers';
import type { MarkerFault, OnMember } from '../types/placement';

/** The type of a property that declares a component yet to be written. */
export type Tbd = Marker<'tbd'>;

/** Declares a component yet to be written. It passes the packet on. */
export function Tbd<W, K extends PropertyKey>(...none: []): OnMember<W, K, MarkerFault<W, K, 'tbd', 'Tbd'>> {
  return recordMember('tbd', none.at(0), none.at(1));
}
