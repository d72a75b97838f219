import type { AbortScope } from '../async/abort-scope';
import type { Dispatcher } from './dispatcher';

/** How a driver wants its events run. */
export interface RunMode {
  /** A promise from a handler is an error. */
  readonly sync: boolean;
  /** Once this aborts, no further handler starts. */
  readonly signals: AbortScope | undefined;
  /** Other events of the execution wait for this one, so a handler must not wait for them. */
  readonly isExclusive?: boolean;
  /** The context is a shallow copy of the user's own object, so the values in it must not be frozen. */
  readonly isOnModel?: boolean;
  /** Gives `step.key`, where the event can be tried more than once. */
  readonly key?: () => string;
  /** Without one, `step.enqueue` and `step.start` throw. */
  readonly dispatcher?: Dispatcher;
  /** Which try at the event this is. Default 1. */
  readonly attempt?: number;
  /** A handler that runs again within the event gets the same key. For events that were queued under that rule. */
  readonly hasOneKey?: boolean;
}

export const SYNC: RunMode = { sync: true, signals: undefined };
export const ASYNC: RunMode = { sync: false, signals: undefined };
