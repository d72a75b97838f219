import type { Keys } from '../../errors/problem';
import type { Place } from '../check/place';

/** The longest is `transitions.go.transitions[0].from`. */
const MOST_KEYS = 5;

/** Where the parts of a flat spec were written. A part that has no entry is where the part round it is. */
export class Origins {
  private readonly places = new Map<string, Place>();

  constructor(private readonly root: Place) {}

  set(keys: Keys, written: Place): void {
    this.places.set(JSON.stringify(keys), written);
  }

  placeOf(keys: Keys): Place {
    for (let length = Math.min(keys.length, MOST_KEYS); length > 0; length--) {
      const place = this.places.get(JSON.stringify(keys.slice(0, length)));
      if (place !== undefined) return place.at(...keys.slice(length));
    }
    return this.root.at(...keys);
  }
}
