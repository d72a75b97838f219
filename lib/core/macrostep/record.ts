import type { MicrostepPlan } from '../../statechart/chart';
import type { StateNode } from '../../statechart/state-node';
import type { TakenTransition } from '../../statechart/tasks';
import { newest } from '../snapshot/bounded-list';
import type { Draft } from './draft';
import { resetInvocations } from './invocations';
import { resetTimers } from './timers';

/** Moves the draft to a plan's states, and records all that goes with that: history, timers, invocations and a wizard's path. */
export function recordTransitions(plan: MicrostepPlan, draft: Draft): void {
  draft.plan = plan;
  draft.configuration = plan.to;
  const { taken } = plan;
  for (let index = 0; index < taken.length; index++) addToHistory(taken[index] as TakenTransition, draft);
  if (plan.touchesInvocations) resetInvocations(plan, draft);
  if (plan.touchesMemory || draft.wait !== undefined) updateDetails(plan, draft);
}

function addToHistory({ from, to }: TakenTransition, draft: Draft): void {
  const entry = { event: draft.event, from: from as string, to: to as string, at: draft.now };
  draft.historyEntries = draft.historyEntries.with(entry);
  if (draft.core.observers.hears('transition')) draft.addEffect({ type: 'transition', entry });
}

function updateDetails(plan: MicrostepPlan, draft: Draft): void {
  if (draft.wait !== undefined && exits(plan, draft.wait.state)) draft.wait = undefined;
  if (plan.recorded !== undefined)
    draft.update({ historyStates: { ...draft.details.historyStates, ...plan.recorded } });
  if (plan.stopsTimersOf.length + plan.startsTimersOf.length > 0) resetTimers(plan, draft);
  if (draft.program.profile === 'stepwise') for (const taken of plan.taken) followPath(taken, draft);
}

function exits({ transitions }: MicrostepPlan, state: StateNode | undefined): boolean {
  return transitions.some(({ exited }) => exited.some((each) => each === state));
}

/** Keeps the steps that a wizard came by, for `back`. */
function followPath({ transition, from, to }: TakenTransition, draft: Draft): void {
  if (from === to && !transition.back) return;
  const { path } = draft.details;
  if (draft.reaction?.trigger.name === 'back') {
    const index = transition.back ? path.length - 1 : path.lastIndexOf(to as string);
    if (index >= 0) draft.update({ path: path.slice(0, index) });
  } else if (from !== draft.before.configuration.current) {
    // The user never saw a step that one event both enters and leaves, and `back` to it would only lead on again.
    if (path.at(-1) === to) draft.update({ path: path.slice(0, -1) });
  } else {
    // Jumps can go round for ever, so the path has a limit. A walk through every step must fit in it.
    const limit = Math.max(draft.core.settings.historyLimit, draft.execution.workflow.ir.states.length);
    draft.update({ path: newest([...path, from as string], limit) });
  }
}

/** Records the breakpoints that this microstep went by. A breakpoint stops nothing. */
export function recordBreakpoints(draft: Draft): void {
  const entered = draft.plan?.transitions.flatMap((taken) => taken.entered.map(({ name }) => name)) ?? [];
  for (const { on, value } of draft.execution.workflow.ir.breakpoints) {
    if (on === 'event' ? value !== draft.accepted : !entered.includes(value)) continue;
    const entry = Object.freeze({ on, value, event: draft.event, at: draft.now });
    const hits = newest([...draft.details.breakpointHits, entry], draft.core.settings.historyLimit);
    draft.update({ breakpointHits: Object.freeze(hits) });
    if (draft.core.observers.hears('breakpoint')) draft.addEffect({ type: 'breakpoint', entry });
  }
}
