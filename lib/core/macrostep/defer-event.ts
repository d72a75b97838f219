import { andThen, type Pending } from '../../async/maybe-promise';
import { WorkflowError } from '../../errors/workflow-error';
import { FIRST_CALL } from '../../handler/call-id';
import { quote } from '../../values/describe-value';
import { copyPayload } from '../payload/stored-instances';
import { wouldDefer } from '../snapshot/deferred';
import { reactionFor } from './accept-event';
import { checkOwnPayload } from './context-merge';
import type { Draft } from './draft';
import { notAllowed, unknownEvent } from './refusals';

const MOST_DEFERRED = 1000;

/** For an event that no active state takes: keeps it if one defers it, and else refuses it. */
export function deferOrRefuse(draft: Draft): Pending {
  const { event, before } = draft;
  if (!wouldDefer(before, event)) {
    draft.failure =
      reactionFor(before.configuration, event) === undefined ? draft.redact(unknownEvent(draft)) : notAllowed(draft);
    return undefined;
  }
  draft.isDeferred = true;
  const { deferred } = before.details;
  // A runner offers what its stored checkpoint says is due, and the definition may have changed since.
  if (draft.offered !== undefined) return void draft.update({ deferred });
  if (deferred.length >= MOST_DEFERRED) {
    const message = `${quote(event)} cannot be deferred: the execution already keeps ${MOST_DEFERRED} deferred events.`;
    throw new WorkflowError('limit_exceeded', message);
  }
  const kept = { event, payload: copyPayload(draft.payload), key: draft.keyOf(FIRST_CALL), at: draft.now };
  // Only now can the sender be told of a bad payload.
  return andThen(checkOwnPayload(draft), () => draft.update({ deferred: [...deferred, kept] })) as Pending;
}
