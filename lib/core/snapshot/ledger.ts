import type { BreakpointHit, ErrorEntry } from '../../execution/entries';
import type { Timer } from '../../execution/timer';
import type { Memory } from '../../statechart/plan-microstep';

/** The parts of a runtime that most events leave alone, in one object so that those events need not copy them. */
export interface Ledger extends Memory {
  readonly timers: readonly Timer[];
  readonly memos: Readonly<Record<string, unknown>>;
  readonly waiting: unknown;
  readonly lastResult: unknown;
  readonly errors: readonly ErrorEntry[];
  readonly blockedReasons: Readonly<Record<string, string>>;
  readonly breakpointHits: readonly BreakpointHit[];
}

export const NOTHING: Readonly<Record<string, never>> = Object.freeze({});
export const NONE: readonly never[] = Object.freeze([]);

export const EMPTY_LEDGER: Ledger = {
  historyStates: NOTHING,
  path: NONE,
  timers: NONE,
  memos: NOTHING,
  waiting: undefined,
  lastResult: undefined,
  errors: NONE,
  blockedReasons: NOTHING,
  breakpointHits: NONE,
};
