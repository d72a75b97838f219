import { andThen, type Pending } from '../../async/maybe-promise';
import type { Reaction } from '../../statechart/chart';
import { checkPayload } from '../payload/check-payload';
import { wizardInput } from '../payload/wizard-input';
import type { Draft } from './draft';

/** Checks the payload, and in a wizard merges it into the context. */
export function contextMerge(draft: Draft): Pending {
  const { reaction } = draft;
  if (reaction?.trigger.kind !== 'event') return undefined;
  if (draft.program.profile === 'stepwise') return mergeInput(draft, reaction);
  return reaction.trigger.payload === null ? undefined : buildPayload(draft, reaction.trigger.payload);
}

function buildPayload(draft: Draft, className: string): Pending {
  const type = draft.program.code.payload(className);
  const built = checkPayload({
    type,
    payload: draft.payload,
    event: draft.event,
    sync: draft.sync,
    sizeLimit: draft.core.settings.sizeLimit,
    isPartial: false,
  });
  return andThen(built, (payload) => void (draft.payload = payload));
}

function mergeInput(draft: Draft, { trigger, configuration }: Reaction): Pending {
  const className = trigger.payload ?? configuration.leaves[0]?.ir.payload ?? null;
  const check = {
    type: className === null ? undefined : draft.program.code.payload(className),
    payload: draft.payload,
    event: draft.event,
    sync: draft.sync,
    sizeLimit: draft.core.settings.sizeLimit,
    // Only `next` completes a step. Any other event that leans on the step's class may carry a part of it.
    isPartial: trigger.payload === null && trigger.name !== 'next',
  };
  return andThen(wizardInput(check, draft.context), ({ payload, patch }) => {
    draft.payload = payload;
    draft.merge(patch);
    if (draft.isFirstMicrostep) draft.keptContext = draft.context;
  }) as Pending;
}
