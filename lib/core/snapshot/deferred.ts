import type { DeferredEvent } from '../../execution/deferred-event';
import { EMPTY_LIST } from '../../values/empty';
import { isAvailable } from './projection';
import type { Snapshot } from './snapshot';

type Situation = Pick<Snapshot, 'configuration' | 'details'>;

/** Whether an active state defers the event, and none takes it. */
export function wouldDefer({ configuration, details }: Situation, event: string): boolean {
  if (details.halt !== undefined || !configuration.defers(event)) return false;
  const reaction = configuration.reactionToEvent(event);
  return reaction !== undefined && !isAvailable(reaction, details);
}

/** The oldest kept event that is due, which means that the active states would not defer it again. */
export function nextDeferred(snapshot: Situation): DeferredEvent | undefined {
  return snapshot.details.deferred.find(({ event }) => !wouldDefer(snapshot, event));
}

export function withoutDeferred(events: readonly DeferredEvent[], { key }: DeferredEvent): readonly DeferredEvent[] {
  const others = events.filter((each) => each.key !== key);
  return others.length === 0 ? EMPTY_LIST : others;
}
