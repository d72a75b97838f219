import type { Invocation } from './invocation';
import type { Answer } from './answer';
import type { DeferredEvent } from './deferred-event';
import type { Timer } from './timer';

/** The part of a checkpoint that a migration can change, with dates, maps and the like already rebuilt. */
export interface SavedExecution<Context = Record<string, unknown>> {
  readonly activeStates: readonly string[];
  readonly context: Context;
  readonly meta: Readonly<Record<string, unknown>>;
  readonly waiting: unknown;
  readonly timers: readonly Timer[];
  /** By history state: what it remembers. */
  readonly historyStates: Readonly<Record<string, readonly string[]>>;
  /** A wizard's steps so far, the current one left out. */
  readonly path: readonly string[];
  /** Absent when there are none. `components` names those that hold a packet or a call to undo, on a runner. */
  readonly invocations?: readonly (Invocation & { readonly components: readonly string[] })[];
  /** With `dropSkipped`: which step has set which field, oldest first. Absent if there are none. */
  readonly answers?: readonly Answer[];
  /** Oldest first. Absent when there are none. */
  readonly deferred?: readonly DeferredEvent[];
  /** By `state/composer`. */
  readonly memos: Readonly<Record<string, unknown>>;
}

/** Brings a saved execution from one version to the next. Declare the old context as the type of the parameter. */
export type Migration = { migrate(saved: SavedExecution<object>): SavedExecution<object> }['migrate'];
