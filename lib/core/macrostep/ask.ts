import { andThen, attempt, inOrder, type MaybePromise, type Pending } from '../../async/maybe-promise';
import { WorkflowError } from '../../errors/workflow-error';
import type { Reaction } from '../../statechart/reaction';
import type { Core } from '../core';
import { availableEvents } from '../snapshot/projection';
import { Snapshot } from '../snapshot/snapshot';
import { contextMerge } from './context-merge';
import { decide } from './decide';
import { beginEvent } from './passes';
import { eventTurn } from './run-turn';
import type { Drive } from './scope';

/** Asks an event's guards, and runs no hook. A payload is checked only if one is given. */
export function can(
  core: Core,
  runtime: unknown,
  event: unknown,
  payload: unknown,
  drive: Drive,
): MaybePromise<boolean> {
  const turn = eventTurn(core, runtime, event, payload, drive);
  const ask = ({ hasTransitions, decision }: Reaction): MaybePromise<boolean> =>
    !hasTransitions || andThen(decide(decision, turn), ({ selected }) => selected.length > 0);
  return attempt(
    () => {
      beginEvent(turn);
      return andThen<unknown, boolean>(payload === undefined ? undefined : contextMerge(turn), () =>
        ask(turn.reaction as Reaction),
      );
    },
    (thrown) => {
      if (!(thrown instanceof WorkflowError) || thrown.code === 'async_handler') throw thrown;
      // A guard that reads a payload is bound to throw when it is asked without one.
      const lackedPayload = payload === undefined && thrown.cause instanceof TypeError;
      if (thrown.code === 'action_failed' && !lackedPayload) turn.reportError(thrown);
      return false;
    },
  );
}

export function allowedEvents(core: Core, runtime: unknown, drive: Drive): MaybePromise<string[]> {
  const { configuration, ledger } = Snapshot.of(runtime);
  const allowed: string[] = [];
  const ask = (event: string): Pending =>
    andThen(can(core, runtime, event, undefined, drive), (yes) => void (yes && allowed.push(event)));
  return andThen<unknown, string[]>(inOrder(availableEvents(configuration, ledger), ask, undefined), () => allowed);
}
