import type { Checkpoints } from '../../checkpoint';
import type { Result } from '../../core';
import { keptMessage } from '../../errors/error-text';
import type { ErrorCode, FieldErrors, WorkflowError } from '../../errors/workflow-error';
import type { StoredEvent } from './stored-event';

/** One commit of an execution. */
export interface LogEntry {
  /** From 1, without gaps. */
  readonly number: number;
  readonly at: number;
  /**
   * How the event came. `operator` is a `retry`, `discard` or `cancel`. `invocation` is a failed try, a compensation or an
   * outcome. `step` is a `step.enqueue` or `step.start` that came to nothing. `deferred` is a deferred event that was
   * offered again; its payload is in the entry that deferred it.
   */
  readonly source: 'start' | 'send' | 'queue' | 'timer' | 'operator' | 'invocation' | 'step' | 'deferred';
  readonly event: string;
  readonly payload?: unknown;
  readonly idempotencyKey?: string;
  /** For an invocation: the stage, and which try it was. */
  readonly component?: string;
  readonly attempt?: number;
  /** Who did it, if it was done in the console. */
  readonly by?: string;
  readonly status: 'ok' | 'wait' | 'error';
  /** With `wait`: a state has deferred the event. */
  readonly deferred?: true;
  /** The active leaves before and after. */
  readonly from: readonly string[];
  readonly to: readonly string[];
  readonly error?: { readonly code: ErrorCode; readonly message: string; readonly fields?: FieldErrors };
}

export type ErrorRecord = NonNullable<LogEntry['error']>;

export interface StoredEntry extends Omit<LogEntry, 'number'>, StoredEvent {
  /**
   * In milliseconds: the event's handlers, the try, or for an outcome the whole invocation. Only the console shows it,
   * since it would make equal runs give different entries.
   */
  readonly duration?: number;
}

/** A queued event. `key` is what its `step.key` comes from. */
export interface Message extends StoredEvent {
  readonly at: number;
  readonly idempotencyKey?: string;
  readonly key: string;
  /** The version of the sender's workflow. Absent if the event was queued under schema 1. */
  readonly version?: number;
  /** Whether the sender's workflow had no such event. */
  readonly isUnknown?: true;
  /** The fields that were secret to the sender, which the worker's workflow may not know. */
  readonly secret?: readonly string[];
}

export function restoreEntry(
  checkpoints: Checkpoints,
  { types, ...entry }: StoredEntry & { number: number },
): LogEntry {
  delete entry.duration;
  return types === undefined ? entry : { ...entry, payload: checkpoints.restorePayload({ ...entry, types }) };
}

export function outcomeOf(result: Result): Pick<LogEntry, 'status' | 'deferred' | 'to' | 'error'> {
  const { status, runtime } = result;
  const deferred = result.status === 'wait' ? result.deferred : undefined;
  return {
    status,
    deferred,
    to: runtime.activeStates,
    error: result.status === 'error' ? errorRecord(result.error) : undefined,
  };
}

export function errorRecord(error: WorkflowError): ErrorRecord {
  return { code: error.code, message: keptMessage(error), fields: error.fields };
}
