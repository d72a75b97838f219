import { andThen, attempt, inOrder, type MaybePromise, type Pending } from '../../async/maybe-promise';
import { badEventName } from '../../errors/check-arguments';
import { WorkflowError } from '../../errors/workflow-error';
import type { Reaction } from '../../statechart/chart';
import type { Core } from '../core';
import type { RunMode } from '../run-mode';
import { availableEvents } from '../snapshot/projection';
import { Snapshot } from '../snapshot/snapshot';
import { acceptEvent } from './accept-event';
import { askGuards } from './call-handler';
import { contextMerge } from './context-merge';
import { Draft } from './draft';

/** Asks an event's guards, and runs no hook. A payload is checked only if one is given. */
export function can(
  core: Core,
  runtime: unknown,
  event: unknown,
  payload: unknown,
  mode: RunMode,
): MaybePromise<boolean> {
  const before = Snapshot.of(runtime);
  if (typeof event !== 'string') throw badEventName(event);
  const draft = new Draft(core, before, mode, 'event', event, payload);
  const ask = ({ hasTransitions, decision }: Reaction): MaybePromise<boolean> =>
    !hasTransitions || andThen(askGuards(decision, draft), ({ selected }) => selected.length > 0);
  return attempt(
    () => {
      if (!acceptEvent(draft)) return false;
      return andThen<unknown, boolean>(payload === undefined ? undefined : contextMerge(draft), () =>
        ask(draft.reaction as Reaction),
      );
    },
    (thrown) => {
      if (!(thrown instanceof WorkflowError) || thrown.code === 'async_handler') throw thrown;
      // A guard that reads a payload is bound to throw when it is asked without one.
      const lackedPayload = payload === undefined && thrown.cause instanceof TypeError;
      if (thrown.code === 'action_failed' && !lackedPayload) draft.reportError(thrown);
      return false;
    },
  );
}

export function allowedEvents(core: Core, runtime: unknown, mode: RunMode): MaybePromise<string[]> {
  const { configuration, details } = Snapshot.of(runtime);
  const allowed: string[] = [];
  const ask = (event: string): Pending =>
    andThen(can(core, runtime, event, undefined, mode), (yes) => void (yes && allowed.push(event)));
  return andThen<unknown, string[]>(inOrder(availableEvents(configuration, details), ask, undefined), () => allowed);
}
