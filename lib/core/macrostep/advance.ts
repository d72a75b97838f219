import { inOrder, type Pending } from '../../async/maybe-promise';
import type { Decision } from '../../statechart/decision';
import type { MicrostepPlan, TakenTransition } from '../../statechart/plan-microstep';
import type { StateNode } from '../../statechart/state-node';
import { newest } from '../snapshot/trail';
import { decide } from './decide';
import { guardRejected } from './refusals';
import { runHook } from './run-hook';
import type { Turn } from './turn';

/** Chooses the transitions, moves the draft to their targets, and runs the hooks that come before `entry`. */
export function advance(turn: Turn): Pending {
  const { reaction } = turn;
  if (reaction === undefined || !reaction.hasTransitions) return undefined;
  const verdict = decide(reaction.decision, turn);
  return verdict instanceof Promise ? takeLater(verdict, turn) : take(verdict, turn);
}

function takeLater(verdict: Promise<Decision>, turn: Turn): Pending {
  return verdict.then((late) => take(late, turn));
}

function take(verdict: Decision, turn: Turn): Pending {
  const move = verdict.planFor(turn.ledger);
  if (move === undefined) return refuse(verdict, turn);

  // No handler can see the draft's states, so they can change ahead of the hooks.
  turn.move = move;
  turn.configuration = move.to;
  const { taken } = move;
  for (let index = 0; index < taken.length; index++) record(taken[index] as TakenTransition, turn);
  if (move.touchesMemory || turn.wait !== undefined) remember(move, turn);
  return inOrder(move.leaving, runHook, turn);
}

function refuse({ objections }: Decision, turn: Turn): undefined {
  if (turn.kind === 'event' && turn.isFirstPass) throw guardRejected(turn, objections);
  turn.aftermath?.undo?.();
  turn.accepted = undefined;
  return undefined;
}

function remember(move: MicrostepPlan, turn: Turn): void {
  if (turn.wait !== undefined && leaves(move, turn.wait.state)) turn.wait = undefined;
  if (move.recorded !== undefined) turn.note({ historyStates: { ...turn.ledger.historyStates, ...move.recorded } });
  if (move.stopsTimersOf.length + move.startsTimersOf.length > 0) resetTimers(move, turn);
  if (turn.execution.workflow.ir.profile === 'stepwise') for (const leg of move.taken) followPath(leg, turn);
}

function leaves({ transitions }: MicrostepPlan, state: StateNode | undefined): boolean {
  return transitions.some(({ exited }) => exited.some((each) => each === state));
}

function record(leg: TakenTransition, turn: Turn): void {
  const from = leg.from as string;
  const to = leg.to as string;
  const entry = { event: turn.event, from, to, at: turn.now };
  turn.moves = turn.moves.with(entry);
  if (turn.core.observers.hears('transition')) turn.report('transition', entry);
}

/** Keeps the steps that a wizard came by, for `back`. */
function followPath({ transition, from, to }: TakenTransition, turn: Turn): void {
  if (from === to && !transition.back) return;
  const { path } = turn.ledger;
  if (turn.reaction?.trigger.name === 'back') {
    const index = transition.back ? path.length - 1 : path.lastIndexOf(to as string);
    if (index >= 0) turn.note({ path: path.slice(0, index) });
  } else if (from !== turn.before.configuration.current) {
    // The user never saw a step that one event both enters and leaves, and `back` would only bounce off it.
    if (path.at(-1) === to) turn.note({ path: path.slice(0, -1) });
  } else {
    // Jumps can go round for ever, but a walk through every step must fit.
    const limit = Math.max(turn.core.settings.historyLimit, turn.execution.workflow.ir.states.length);
    turn.note({ path: newest([...path, from as string], limit) });
  }
}

function resetTimers({ stopsTimersOf, startsTimersOf }: MicrostepPlan, turn: Turn): void {
  const running = turn.ledger.timers.filter(({ state }) => !stopsTimersOf.includes(state));
  const started = startsTimersOf.flatMap(({ name, ir }) =>
    ir.timers.map(({ delay }, index) => Object.freeze({ state: name, index, delay, deadline: turn.now + delay })),
  );
  turn.note({ timers: Object.freeze([...running, ...started].sort((a, b) => a.deadline - b.deadline)) });
}
