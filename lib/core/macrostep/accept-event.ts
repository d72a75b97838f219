import { FLOW_EVENT } from '../../compiler/compile';
import type { Configuration, Reaction } from '../../statechart/chart';
import { isAvailable } from '../snapshot/projection';
import type { Draft } from './draft';

/** Makes the caller's event the subject of the first microstep, or gives false if no active state takes it. */
export function acceptEvent(draft: Draft): boolean {
  const reaction = reactionFor(draft.configuration, draft.event);
  if (reaction === undefined || !isAvailable(reaction, draft.details)) return false;
  draft.reaction = reaction;
  draft.accepted = draft.event;
  return true;
}

/** Gives nothing for an unknown event. A flow takes any name. */
export function reactionFor(configuration: Configuration, event: string): Reaction | undefined {
  return configuration.reactionToEvent(configuration.current === null ? FLOW_EVENT : event);
}
