import type { TransitionIr } from '../compiler/ir';
import type { ChartIndex } from './chart-index';
import { inDocumentOrder, type StateNode } from './state-node';
import type { Trigger } from './trigger';

/** One transition that is taken, from an active leaf to an active leaf. */
export interface TakenTransition {
  readonly transition: TransitionIr;
  readonly from: string | null;
  readonly to: string | null;
  readonly exited: readonly StateNode[];
  readonly entered: readonly StateNode[];
}

type HookOption = 'before' | 'exit' | 'action' | 'beforeEntry' | 'afterExit' | 'entry' | 'after';

/** What an error message calls a hook. */
type HookRole = `${HookOption} hook` | "state's action";

export interface HookTask {
  readonly kind: 'hook';
  readonly role: HookRole;
  readonly name: string;
  readonly slot: number;
  readonly from: string | null;
  readonly to: string | null;
  /** The state that the hook belongs to, if it is a state's. */
  readonly state: StateNode | undefined;
}

/** Run a hook, run a state's route and action, or announce that a state's children have finished. */
export type Task = HookTask | { readonly kind: 'work' | 'done'; readonly state: StateNode };

export const NO_TASKS: readonly Task[] = [];

export function hookTasks(
  chart: ChartIndex,
  role: HookRole,
  names: readonly string[],
  { from, to }: Pick<TakenTransition, 'from' | 'to'>,
  state?: StateNode,
): HookTask[] {
  return names.map((name) => ({ kind: 'hook', role, name, slot: chart.slotOf(name), from, to, state }));
}

/** The one place that knows the order of hooks. */
export function tasksFor(
  chart: ChartIndex,
  trigger: Trigger,
  transitions: readonly TakenTransition[],
  staying: readonly StateNode[],
): { leaving: HookTask[]; arriving: readonly Task[] } {
  const transitionOf = new Map(
    transitions.flatMap((each) => [...each.exited, ...each.entered].map((state) => [state, each] as const)),
  );
  const exited = inDocumentOrder(transitions.flatMap((each) => each.exited)).reverse();
  const entered = inDocumentOrder(transitions.flatMap((each) => each.entered));

  const ofEvent = (role: 'before' | 'after'): HookTask[] =>
    hookTasks(chart, `${role} hook`, trigger[role], transitions[0] as TakenTransition);
  const ofTransitions = (role: 'before' | 'action' | 'after'): HookTask[] =>
    transitions.flatMap((each) => hookTasks(chart, `${role} hook`, each.transition[role], each));
  const ofStates = (role: 'exit' | 'beforeEntry' | 'afterExit' | 'entry', states: readonly StateNode[]): HookTask[] =>
    states.flatMap((state) =>
      hookTasks(chart, `${role} hook`, state.ir[role], transitionOf.get(state) as TakenTransition, state),
    );

  const active = new Set(staying);
  const entering = entered.flatMap((state): Task[] => {
    active.add(state);
    const work: Task[] = state.ir.worksOnEnter ? [{ kind: 'work', state }] : [];
    const done = finishedBy(state, active).map((finished): Task => ({ kind: 'done', state: finished }));
    return [...ofStates('entry', [state]), ...work, ...done];
  });

  // As in SCXML, a top-level final state runs its exit hooks as the execution ends: nothing else would ever run them.
  const ending = entered.filter((state) => state.isFinal && state.parent === chart.root);
  const arriving = [...entering, ...ofTransitions('after'), ...ofEvent('after'), ...ofStates('exit', ending)];
  return {
    leaving: [
      ...ofEvent('before'),
      ...ofTransitions('before'),
      ...ofStates('exit', exited),
      ...ofTransitions('action'),
      ...ofStates('beforeEntry', entered),
      ...ofStates('afterExit', exited),
    ],
    arriving: arriving.length > 0 ? arriving : NO_TASKS,
  };
}

/** The ancestors with an `onDone` that entering `state` finishes, innermost first. */
function finishedBy(state: StateNode, active: ReadonlySet<StateNode>): StateNode[] {
  const isFinished = (ancestor: StateNode): boolean =>
    ancestor.isParallel
      ? ancestor.children.every(isFinished)
      : ancestor.children.some((child) => child.isFinal && active.has(child));

  const finished: StateNode[] = [];
  for (let ancestor = state.isFinal ? state.parent : undefined; ancestor && isFinished(ancestor);) {
    finished.push(ancestor);
    ancestor = ancestor.parent?.isParallel ? ancestor.parent : undefined;
  }
  return finished.filter(({ ir }) => ir.onDone.length > 0);
}
