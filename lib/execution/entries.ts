import type { Breakpoint } from '../definition/spec';
import type { ErrorCode, FieldErrors } from '../errors/workflow-error';

/** One transition that was taken. `at` is in milliseconds since 1970, here as everywhere. */
export interface HistoryEntry {
  readonly event: string;
  readonly from: string;
  readonly to: string;
  readonly at: number;
}

/** One event that was handled, whatever came of it. */
export interface TraceEntry {
  readonly event: string;
  readonly status: 'ok' | 'wait' | 'error';
  readonly from: string | null;
  readonly to: string | null;
  readonly at: number;
}

/** One event that failed. */
export interface ErrorEntry {
  readonly event: string;
  readonly code: ErrorCode;
  readonly message: string;
  readonly fields?: FieldErrors;
  readonly at: number;
}

/** One time that a breakpoint was passed. */
export interface BreakpointHit extends Breakpoint {
  readonly event: string;
  readonly at: number;
}
