export type Item = 'flight' | 'hotel' | 'car';

/** What the trip needs from the application. It is an abstract class so that it is its own injection token. */
export abstract class Agency {
  /** Gives the booking's reference. A second call with the same key books nothing more. */
  abstract book(item: Item, city: string, key: string, signal: AbortSignal): Promise<string>;
  /** Releases what was booked with the key, if anything was. */
  abstract release(item: Item, key: string): Promise<void>;
}
