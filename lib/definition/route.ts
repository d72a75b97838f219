import type { Duration } from '../values/duration';

/** What every primitive with options takes. */
export interface ComponentSpec {
  /** Plain data that arrives as `step.opts`. */
  readonly opts?: Readonly<Record<string, unknown>>;
  /** How many packets an async component works on at once, per call or stream. Default 1. */
  readonly count?: number;
}

/** How often a stage is tried, and how long to pause in between. */
export interface Retry {
  /** Tries in all, the first included. */
  readonly attempts: number;
  /** The first pause, which doubles after each try. Default 0. */
  readonly backoff?: Duration;
  /** The longest pause. */
  readonly maxBackoff?: Duration;
}

/** The options of a stage. */
export interface StageSpec extends ComponentSpec {
  /** A number is short for `{ attempts }`. */
  readonly retry?: number | Retry;
  /**
   * How long one try may take. For no limit, leave it out: `0` allows no time.
   */
  readonly timeout?: Duration;
  /** Names `(packet, result, step)`, which undoes a call of the stage if its invocation fails or is cancelled. */
  readonly compensate?: string;
}

/** The options of a child. */
export interface ChildSpec extends ComponentSpec {
  /** Names `(packet, step)`, which gives the child's id. Default: one made of `step.key`. */
  readonly id?: string;
  /** As on a stage. */
  readonly compensate?: string;
  /** The event that a cancelled invocation queues for the child, before it waits for its end. Default: it cancels the child. */
  readonly cancelWith?: string;
}

/** The options of a composer. */
export interface ComposerSpec extends ComponentSpec {
  readonly memo?: unknown;
  readonly flush?: string;
}

/** The options of a goto. */
export interface GotoSpec extends ComponentSpec {
  readonly to: string;
  readonly if?: string;
}

/** One element of a route, as data. */
export type Primitive =
  | readonly ['stage', string, StageSpec?]
  | readonly ['switch', string, Readonly<Record<string, Route>>, ComponentSpec?]
  | readonly ['composer', string, ComposerSpec]
  | readonly ['goto', string, GotoSpec]
  | readonly ['goto_point', string]
  | readonly ['done', string, ComponentSpec?]
  | readonly ['dead_end', string]
  | readonly ['from', string, ComponentSpec?]
  | readonly ['plug_with', string, Route, ComponentSpec?]
  | readonly ['tbd', string]
  | readonly ['child', string, ChildSpec?];

/** The kinds of primitive. */
export type PrimitiveType = Primitive[0];

/** One primitive, or a list of them. */
export type Route = Primitive | readonly Primitive[];

export function isPrimitive(route: unknown): route is Primitive {
  return Array.isArray(route) && typeof route[0] === 'string';
}

export function primitivesOf(route: Route | undefined): readonly Primitive[] {
  return isPrimitive(route) ? [route] : (route ?? []);
}
