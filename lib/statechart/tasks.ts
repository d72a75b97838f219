import type { Chart } from './chart';
import type { MicrostepPlan, TakenTransition } from './plan-microstep';
import { inDocumentOrder, type StateNode } from './state-node';
import type { Trigger } from './trigger';

type HookOption = 'before' | 'exit' | 'action' | 'beforeEntry' | 'afterExit' | 'entry' | 'after';

/** What a hook is called as, in the words of an error message. */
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
  chart: Chart,
  role: HookRole,
  names: readonly string[],
  { from, to }: Pick<TakenTransition, 'from' | 'to'>,
  state?: StateNode,
): HookTask[] {
  return names.map((name) => ({ kind: 'hook', role, name, slot: chart.slotOf(name), from, to, state }));
}

/** The one place that knows the order of hooks. */
export function tasksFor(
  chart: Chart,
  trigger: Trigger,
  transitions: readonly TakenTransition[],
  staying: readonly StateNode[],
): Pick<MicrostepPlan, 'leaving' | 'arriving'> {
  const legOf = new Map(
    transitions.flatMap((leg) => [...leg.exited, ...leg.entered].map((state) => [state, leg] as const)),
  );
  const exited = inDocumentOrder(transitions.flatMap((leg) => leg.exited)).reverse();
  const entered = inDocumentOrder(transitions.flatMap((leg) => leg.entered));

  const ofEvent = (role: 'before' | 'after'): HookTask[] =>
    hookTasks(chart, `${role} hook`, trigger[role], transitions[0] as TakenTransition);
  const ofLegs = (role: 'before' | 'action' | 'after'): HookTask[] =>
    transitions.flatMap((leg) => hookTasks(chart, `${role} hook`, leg.transition[role], leg));
  const ofStates = (role: 'exit' | 'beforeEntry' | 'afterExit' | 'entry', states: readonly StateNode[]): HookTask[] =>
    states.flatMap((state) =>
      hookTasks(chart, `${role} hook`, state.ir[role], legOf.get(state) as TakenTransition, state),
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
  const arriving = [...entering, ...ofLegs('after'), ...ofEvent('after'), ...ofStates('exit', ending)];
  return {
    leaving: [
      ...ofEvent('before'),
      ...ofLegs('before'),
      ...ofStates('exit', exited),
      ...ofLegs('action'),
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
