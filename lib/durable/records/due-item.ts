import { nextDeferred, wouldDefer, type SecretFields, type Snapshot } from '../../core';
import { keptEventName } from '../../errors/error-text';
import { isRefusal } from '../../errors/is-refusal';
import type { WorkflowError } from '../../errors/workflow-error';
import type { DeferredEvent } from '../../execution/deferred-event';
import type { Timer } from '../../execution/timer';
import type { ExecutionRow, Loaded } from '../store';
import type { Message, StoredEntry } from './log-entry';
import { deferredOf, timerAtOf, timersOf, versionOf } from './stored-snapshot';
import { troubleOf } from './trouble';
import { withoutSecrets } from './without-secrets';

/** What is next for a worker at an execution: a deferred event, the head of its queue, or its first timer. */
export type DueItem =
  | { readonly message: Message; readonly timer?: undefined; readonly deferred?: undefined }
  | { readonly timer: Timer; readonly message?: undefined; readonly deferred?: undefined }
  | {
      readonly deferred: Pick<DeferredEvent, 'event' | 'key'>;
      readonly message?: undefined;
      readonly timer?: undefined;
    };

/** When a worker next has something to do for an execution. Each store's `due_at` column says the same in SQL. */
export function dueAt(
  row: Pick<ExecutionRow, 'trouble' | 'retryAt' | 'queued' | 'handled' | 'timerAt' | 'updatedAt'>,
): number | null {
  if (row.trouble !== null) return row.retryAt;
  return row.queued > row.handled ? row.updatedAt : row.timerAt;
}

/**
 * Deferred events come first, unless something else is being retried. A timer and the queue go in the order of their
 * times, so an event stored after a deadline comes after its timer.
 */
export function dueItemOf({ row, head }: Loaded, now: number): DueItem | undefined {
  const trouble = troubleOf(row);
  if (trouble !== undefined && (trouble.retryAt === null || trouble.retryAt > now)) return undefined;
  const deferred = row.timerAt === null ? undefined : deferredOf(row).find(({ due }) => due);
  if (deferred !== undefined && (trouble === undefined || trouble.deferred !== undefined)) return { deferred };
  const timerAt = deferred === undefined ? row.timerAt : timerAtOf(timersOf(row));
  const message = head === undefined ? undefined : (JSON.parse(head) as Message);
  if (timerAt === null || timerAt > Math.min(now, message?.at ?? now)) return message && { message };
  // A damaged checkpoint names no timer. This made-up one gets the damage logged and the execution parked.
  return { timer: timersOf(row)[0] ?? { state: '', index: 0, delay: 0, deadline: timerAt } };
}

/** A migration or an edit may have renamed, moved or removed the stored timer, or changed which deferred event is due. */
export function asRestored(item: DueItem, snapshot: Snapshot): DueItem {
  const { timers } = snapshot;
  const { timer, deferred } = item;
  if (deferred !== undefined) return { deferred: nextDeferred(snapshot) ?? deferred };
  return timer === undefined ? item : { timer: timers.find(({ deadline }) => deadline <= timer.deadline) ?? timer };
}

export function eventOf({ timer, message, deferred }: DueItem): string {
  return timer === undefined ? keptEventName((message ?? deferred).event) : `timer:${timer.state}`;
}

export function recordOf(
  item: DueItem,
  secrets: SecretFields,
): Pick<StoredEntry, 'source' | 'event' | 'payload' | 'types' | 'idempotencyKey'> {
  if (item.timer !== undefined) return { source: 'timer', event: eventOf(item) };
  if (item.deferred !== undefined) return { source: 'deferred', event: eventOf(item) };
  const { event, secret = [], idempotencyKey } = item.message;
  const { payload, types } = withoutSecrets(item.message, [...secret, ...secrets.of(event)]);
  return { source: 'queue', event: eventOf(item), payload, types, idempotencyKey };
}

/** The oldest version of the workflow that may handle an item: that of its sender, or of the last commit. */
export function versionNeededFor({ message }: DueItem, row: ExecutionRow): number {
  return Math.max(message?.version ?? 1, versionOf(row));
}

/** Whether an error is the answer to an item, so that the queue moves on. Any other may pass, and is tried again. */
export function isAnswerTo({ message, deferred }: DueItem, error: WorkflowError, snapshot: Snapshot): boolean {
  if (deferred !== undefined) return isRefusal(error);
  // A timer that fails is still in the snapshot, so there is no moving on from it.
  if (message === undefined) return false;
  // There is no room to defer it, and the event that would make room may be queued behind it.
  if (error.code === 'limit_exceeded' && wouldDefer(snapshot, message.event)) return true;
  const ownVersion = snapshot.execution.workflow.ir.version;
  // The sender has the event and this worker has not: a deploy is under way that did not raise the version.
  if (error.code === 'unknown_event' && message.version === ownVersion) return message.isUnknown === true;
  return isRefusal(error);
}
