import type { Snapshot } from '../../core/snapshot/snapshot';
import type { Timer } from '../../execution/timer';
import type { Plan } from '../committer';
import type { Message } from '../records/log-entry';
import { timersOf } from '../records/stored-runtime';
import { troubleOf } from '../records/trouble';
import type { ExecutionRow } from '../store';

/** What is next for an execution: the head of its queue, or its first timer. */
export type Item =
  { readonly message: Message; readonly timer?: undefined } | { readonly timer: Timer; readonly message?: undefined };

/** A timer and the queue go in the order of their times, so an event stored after a deadline comes after its timer. */
export function nextItem(row: ExecutionRow, head: string | undefined, now: number): Item | undefined {
  const trouble = troubleOf(row);
  if (trouble !== undefined && (trouble.retryAt === null || trouble.retryAt > now)) return undefined;
  const message = head === undefined ? undefined : (JSON.parse(head) as Message);
  if (row.timerAt === null || row.timerAt > Math.min(now, message?.at ?? now)) return message && { message };
  // A damaged checkpoint names no timer. The stand-in leads to its failure being logged and parked.
  return { timer: timersOf(row)[0] ?? { state: '', index: 0, delay: 0, deadline: row.timerAt } };
}

/** A migration or an edit may have renamed, moved or removed the stored timer. */
export function asRestored(item: Item, { timers }: Snapshot): Item {
  const { timer } = item;
  return timer === undefined ? item : { timer: timers.find(({ deadline }) => deadline <= timer.deadline) ?? timer };
}

/** What the log says of an item, whatever comes of it. */
export function entryOf(item: Item): Plan['entry'] {
  if (item.timer !== undefined) return { source: 'timer', event: `timer:${item.timer.state}` };
  const { event, payload, types, idempotencyKey } = item.message;
  return { source: 'queue', event, payload, types, idempotencyKey };
}
