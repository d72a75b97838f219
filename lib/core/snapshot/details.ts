import type { Answer } from '../../execution/answer';
import type { DeferredEvent } from '../../execution/deferred-event';
import type { BreakpointHit, ErrorEntry } from '../../execution/entries';
import type { Halt } from '../../execution/halt';
import type { Invocation } from '../../execution/invocation';
import type { Timer } from '../../execution/timer';
import type { Memory } from '../../statechart/plan-microstep';
import { EMPTY_LIST, EMPTY_OBJECT } from '../../values/empty';
import type { BoundedList } from './bounded-list';

/** What an invocation starts from. */
export interface InvocationInput {
  readonly packet: unknown;
  readonly context: object;
}

/** The parts of a runtime that most events leave alone, in one object so that those events need not copy them. */
export interface Details extends Memory {
  /** Why the execution takes no more events, other than that it has reached a final state. */
  readonly halt: Halt | undefined;
  /** Empty but in a wizard with `dropSkipped`. */
  readonly answers: readonly Answer[];
  readonly timers: readonly Timer[];
  readonly invocations: readonly Invocation[];
  /** By the invocation's id. */
  readonly inputs: Readonly<Record<string, InvocationInput>>;
  /** Oldest first. With none, it is `EMPTY_LIST` itself. */
  readonly deferred: readonly DeferredEvent[];
  readonly memos: Readonly<Record<string, unknown>>;
  readonly waiting: unknown;
  readonly lastResult: unknown;
  readonly errors: BoundedList<ErrorEntry> | undefined;
  readonly blockedReasons: Readonly<Record<string, string>>;
  readonly breakpointHits: readonly BreakpointHit[];
}

export const NO_DETAILS: Details = {
  historyStates: EMPTY_OBJECT,
  path: EMPTY_LIST,
  halt: undefined,
  answers: EMPTY_LIST,
  timers: EMPTY_LIST,
  invocations: EMPTY_LIST,
  inputs: EMPTY_OBJECT,
  deferred: EMPTY_LIST,
  memos: EMPTY_OBJECT,
  waiting: undefined,
  lastResult: undefined,
  errors: undefined,
  blockedReasons: EMPTY_OBJECT,
  breakpointHits: EMPTY_LIST,
};
