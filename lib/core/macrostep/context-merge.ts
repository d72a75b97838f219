import { andThen, type Pending } from '../../async/maybe-promise';
import type { Reaction } from '../../statechart/reaction';
import { checkPayload } from '../payload/check-payload';
import { wizardInput } from '../payload/wizard-input';
import type { Turn } from './turn';

/** Checks the payload, and in a wizard merges it into the context. */
export function contextMerge(turn: Turn): Pending {
  const { reaction } = turn;
  if (reaction?.trigger.kind !== 'event') return undefined;
  if (turn.execution.workflow.ir.profile === 'stepwise') return mergeInput(turn, reaction);
  return reaction.trigger.payload === null ? undefined : buildPayload(turn, reaction.trigger.payload);
}

function buildPayload(turn: Turn, className: string): Pending {
  const type = turn.program.code.payload(className);
  const built = checkPayload({ type, payload: turn.payload, event: turn.event, sync: turn.sync, isPartial: false });
  return andThen(built, (payload) => void (turn.payload = payload));
}

function mergeInput(turn: Turn, { trigger, configuration }: Reaction): Pending {
  const className = trigger.payload ?? configuration.leaves[0]?.ir.payload ?? null;
  const check = {
    type: className === null ? undefined : turn.program.code.payload(className),
    payload: turn.payload,
    event: turn.event,
    sync: turn.sync,
    // Only `next` completes a step. Any other event that leans on the step's class may carry a part of it.
    isPartial: trigger.payload === null && trigger.name !== 'next',
  };
  return andThen(wizardInput(check, turn.context), ({ payload, patch }) => {
    turn.payload = payload;
    turn.merge(patch);
    if (turn.isFirstPass) turn.keptContext = turn.context;
  }) as Pending;
}
