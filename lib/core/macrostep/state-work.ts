import { andThen, inOrder, type MaybePromise, type Pending } from '../../async/maybe-promise';
import { WorkflowError } from '../../errors/workflow-error';
import { runPacket, type PacketOutcome } from '../../pipeline/run-packet';
import type { StateNode } from '../../statechart/state-node';
import type { HookTask } from '../../statechart/tasks';
import { describeValue, quote } from '../../values/describe-value';
import type { Work } from '../link/program';
import { isPatchFor } from '../snapshot/merge-context';
import { runHook } from './run-hook';
import type { Turn } from './turn';

/** Runs the route and action of each active state that the event triggers, before a transition is chosen. */
export function runStateWork(turn: Turn): Pending {
  return turn.reaction === undefined ? undefined : inOrder(turn.reaction.working, workOrStay, turn);
}

function workOrStay(state: StateNode, turn: Turn): Pending {
  if (turn.reaction === undefined) return undefined;
  return andThen(work(state, turn), (goesOn) => {
    if (!goesOn) turn.reaction = undefined;
  }) as Pending;
}

/** Gives false when the state waits, or when its route absorbed the event. */
export function work(state: StateNode, turn: Turn): MaybePromise<boolean> {
  const { route, actions } = turn.program.work.get(state) as Work;
  const earlierWait = turn.wait;
  const goesOn = (): boolean => turn.wait === earlierWait;
  const act = (): MaybePromise<boolean> =>
    andThen<unknown, boolean>(
      inOrder(actions, (action: HookTask) => (goesOn() ? runHook(action, turn) : undefined), turn),
      goesOn,
    );
  if (route === undefined) return act();

  return andThen(runPacket(route, turn.context, turn, turn.drive.signals?.signal), (outcome) => {
    keep(outcome, turn, state);
    if (outcome.wait !== undefined || outcome.packets.length === 0) return false;
    const [packet] = outcome.packets;
    if (!isPatchFor(turn.context, packet)) {
      const message = `The route of ${quote(state.name)} must end in an object to merge into the context, and it gave ${describeValue(packet)}.`;
      throw new WorkflowError('action_failed', message, { packet });
    }
    turn.merge(packet);
    return act();
  });
}

/** In a flow, the payload is the packet. */
export function runFlowRoute(turn: Turn): Pending {
  if (turn.reaction?.trigger.kind !== 'event') return undefined;
  return andThen(runPacket(turn.program.route, turn.payload, turn, turn.drive.signals?.signal), (outcome) => {
    keep(outcome, turn);
    turn.note({ lastResult: outcome.packets[0] });
  }) as Pending;
}

function keep({ memos, wait }: PacketOutcome, turn: Turn, state?: StateNode): void {
  if (memos.length > 0) turn.note({ memos: { ...turn.memos, ...Object.fromEntries(memos) } });
  if (wait !== undefined) turn.startWaiting(wait, state);
}
