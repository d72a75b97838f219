import type { SecretFields, Snapshot } from '../../core';
import { keptEventName } from '../../errors/error-text';
import type { WorkflowError } from '../../errors/workflow-error';
import type { Timer } from '../../execution/timer';
import type { ExecutionRow, Loaded } from '../store';
import type { Message, StoredEntry } from './log-entry';
import { timersOf, versionOf } from './stored-snapshot';
import { troubleOf } from './trouble';
import { withoutSecrets } from './without-secrets';

/** What is next for a worker at an execution: the head of its queue, or its first timer. */
export type DueItem =
  { readonly message: Message; readonly timer?: undefined } | { readonly timer: Timer; readonly message?: undefined };

/** When a worker next has something to do for an execution. Each store's `due_at` column says the same in SQL. */
export function dueAt(
  row: Pick<ExecutionRow, 'trouble' | 'retryAt' | 'queued' | 'handled' | 'timerAt' | 'updatedAt'>,
): number | null {
  if (row.trouble !== null) return row.retryAt;
  return row.queued > row.handled ? row.updatedAt : row.timerAt;
}

/** A timer and the queue go in the order of their times, so an event stored after a deadline comes after its timer. */
export function dueItemOf({ row, head }: Loaded, now: number): DueItem | undefined {
  const trouble = troubleOf(row);
  if (trouble !== undefined && (trouble.retryAt === null || trouble.retryAt > now)) return undefined;
  const message = head === undefined ? undefined : (JSON.parse(head) as Message);
  if (row.timerAt === null || row.timerAt > Math.min(now, message?.at ?? now)) return message && { message };
  // A damaged checkpoint names no timer. This made-up one gets the damage logged and the execution parked.
  return { timer: timersOf(row)[0] ?? { state: '', index: 0, delay: 0, deadline: row.timerAt } };
}

/** A migration or an edit may have renamed, moved or removed the stored timer. */
export function asRestored(item: DueItem, { timers }: Snapshot): DueItem {
  const { timer } = item;
  return timer === undefined ? item : { timer: timers.find(({ deadline }) => deadline <= timer.deadline) ?? timer };
}

export function eventOf({ timer, message }: DueItem): string {
  return timer === undefined ? keptEventName(message.event) : `timer:${timer.state}`;
}

export function recordOf(
  item: DueItem,
  secrets: SecretFields,
): Pick<StoredEntry, 'source' | 'event' | 'payload' | 'types' | 'idempotencyKey'> {
  if (item.timer !== undefined) return { source: 'timer', event: eventOf(item) };
  const { event, secret = [], idempotencyKey } = item.message;
  const { payload, types } = withoutSecrets(item.message, [...secret, ...secrets.of(event)]);
  return { source: 'queue', event: eventOf(item), payload, types, idempotencyKey };
}

/** The oldest version of the workflow that may handle an item: that of its sender, or of the last commit. */
export function versionNeededFor({ message }: DueItem, row: ExecutionRow): number {
  return Math.max(message?.version ?? 1, versionOf(row));
}

const REFUSALS = ['unknown_event', 'not_allowed', 'guard_rejected', 'invalid_payload'];

/** Whether an error is the answer to an item, so that the queue moves on. Any other may pass, and is tried again. */
export function isAnswerTo({ message }: DueItem, error: WorkflowError, ownVersion: number): boolean {
  // A timer that fails is still in the snapshot, so there is no moving on from it.
  if (message === undefined) return false;
  // The sender has the event and this worker has not: a deploy is under way that did not raise the version.
  if (error.code === 'unknown_event' && message.version === ownVersion) return message.isUnknown === true;
  return REFUSALS.includes(error.code) || 'reason' in error;
}
