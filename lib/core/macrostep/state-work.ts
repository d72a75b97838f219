import { andThen, inOrder, type MaybePromise, type Pending } from '../../async/maybe-promise';
import { WorkflowError } from '../../errors/workflow-error';
import { refuseCompensation } from '../../pipeline/link-route';
import { runPacket, type PacketOutcome } from '../../pipeline/run-packet';
import type { StateNode } from '../../statechart/state-node';
import type { HookTask } from '../../statechart/tasks';
import { describeValue, quote } from '../../values/describe-value';
import { isPatchFor } from '../../values/merge-context';
import type { Work } from '../link/program';
import { runHook } from './call-handler';
import type { Draft } from './draft';

/** Runs the route and action of each active state that the event triggers, before a transition is chosen. */
export function runStateWork(draft: Draft): Pending {
  const working = draft.reaction?.working;
  return working === undefined || working.length === 0 ? undefined : inOrder(working, workOrStay, draft);
}

function workOrStay(state: StateNode, draft: Draft): Pending {
  if (draft.reaction === undefined) return undefined;
  return andThen(runRouteAndActions(state, draft), (goesOn) => {
    if (!goesOn) draft.reaction = undefined;
  }) as Pending;
}

/** Gives false when the state waits, or when its route absorbed the event. */
export function runRouteAndActions(state: StateNode, draft: Draft): MaybePromise<boolean> {
  const { route, actions } = draft.program.work.get(state) as Work;
  const earlierWait = draft.wait;
  const goesOn = (): boolean => draft.wait === earlierWait;
  const act = (): MaybePromise<boolean> =>
    andThen<unknown, boolean>(
      inOrder(actions, (action: HookTask) => (goesOn() ? runHook(action, draft) : undefined), draft),
      goesOn,
    );
  if (route === undefined) return act();

  return andThen(runPacket(route, draft.context, draft, draft.mode.signals?.signal), (outcome) => {
    keep(outcome, draft, state);
    if (outcome.wait !== undefined || outcome.packets.length === 0) return false;
    const [packet] = outcome.packets;
    if (!isPatchFor(draft.context, packet)) {
      const message = `The route of ${quote(state.name)} must end in an object to merge into the context, and it gave ${describeValue(packet)}.`;
      throw new WorkflowError('action_failed', message, { packet });
    }
    draft.merge(packet);
    return act();
  });
}

/** In a flow, the payload is the packet. */
export function runFlowRoute(draft: Draft): Pending {
  if (draft.reaction?.trigger.kind !== 'event') return undefined;
  const refusal = refuseCompensation(draft.program.route, 'an event');
  if (refusal !== undefined) throw new WorkflowError('not_allowed', refusal);
  return andThen(runPacket(draft.program.route, draft.payload, draft, draft.mode.signals?.signal), (outcome) => {
    keep(outcome, draft);
    draft.update({ lastResult: outcome.packets[0] });
  }) as Pending;
}

function keep({ memos, wait, replacement }: PacketOutcome, draft: Draft, state?: StateNode): void {
  if (replacement !== undefined) draft.replace(replacement);
  if (memos.length > 0) draft.update({ memos: { ...draft.memos, ...Object.fromEntries(memos) } });
  if (wait !== undefined) draft.startWaiting(wait, state);
}
