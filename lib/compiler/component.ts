import type { PrimitiveType } from '../definition/route';

/** One primitive of a route, compiled: plain data, with every default filled in. */
export interface Component {
  readonly type: PrimitiveType;
  readonly name: string;
  /** The state whose route this is part of; `null` in a flow and in the engine's own microstep. */
  readonly state: string | null;
  readonly count: number;
  readonly opts: Readonly<Record<string, unknown>>;
  /** Switch, goto, and a done that has a condition: the name of the code that decides. */
  readonly resolver?: string;
  /** Switch. */
  readonly branches?: Readonly<Record<string, readonly Component[]>>;
  /** Plug. */
  readonly body?: readonly Component[];
  /** Goto: the label. */
  readonly to?: string;
  /** Composer. */
  readonly memo?: unknown;
  /** Composer. */
  readonly flush?: string;
  /** Stage. Pauses are in milliseconds. */
  readonly retry?: { readonly attempts: number; readonly backoff: number; readonly maxBackoff?: number };
  /** Stage, in milliseconds. */
  readonly timeout?: number;
  /** Stage and child: the name of the code that undoes it. */
  readonly compensate?: string;
  /** Child: the name of the code that gives its id. */
  readonly id?: string;
  /** Child: one of its events. */
  readonly cancelWith?: string;
}
