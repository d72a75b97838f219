import { getOwn } from '../values/plain-object';
import type { ChartIndex } from './chart-index';
import { effectiveTargets, entrySet, type HistoryLookup } from './entry-set';
import type { Candidate } from './select-transitions';
import { inDocumentOrder, type ActiveStates, type StateNode } from './state-node';
import { tasksFor, type HookTask, type TakenTransition, type Task } from './tasks';
import type { Trigger } from './trigger';

/** What an execution remembers of where it has been. */
export interface Memory {
  /** By history state: the states that were active when its parent was last left. */
  readonly historyStates: Readonly<Record<string, readonly string[]>>;
  /** A wizard's steps so far, the current one left out. */
  readonly path: readonly string[];
}

/** One microstep: the transitions that are taken together, and all that follows from them. */
export interface Plan<Target> {
  /** The configuration after the microstep. */
  readonly to: Target;
  readonly transitions: readonly TakenTransition[];
  /** `transitions`, but empty at the start of an execution, which is not reported as a transition. */
  readonly taken: readonly TakenTransition[];
  /** Whether an execution must store more than its new states: history states, timers, or a wizard's path. */
  readonly touchesMemory: boolean;
  /** What history states record as their parents are left. */
  readonly recorded: Memory['historyStates'] | undefined;
  readonly exited: readonly StateNode[];
  readonly entered: readonly StateNode[];
  /** Whether a state with an invocation is left or entered. */
  readonly touchesInvocations: boolean;
  readonly stopsTimersOf: readonly string[];
  readonly startsTimersOf: readonly StateNode[];
  /** The hooks up to the change of state. */
  readonly leaving: readonly HookTask[];
  /** What runs from the entry hooks on. */
  readonly arriving: readonly Task[];
  /** Whether another execution's memory could give another plan. Such a plan is not cached. */
  readonly usedMemory: boolean;
}

/** Planning only passes the next configuration on, so it need not know its type. */
interface PlanningChart<Target> extends ChartIndex {
  configurationOf(active: Iterable<StateNode>): Target;
}

interface ResolvedTransition extends Candidate {
  readonly targets: readonly StateNode[];
  /** The innermost state that the transition neither leaves nor enters. None for a transition without a target. */
  readonly domain: StateNode | undefined;
  readonly exited: readonly StateNode[];
}

/** Works out a microstep by the algorithm of the W3C SCXML recommendation. */
export function planMicrostep<Target>(
  chart: PlanningChart<Target>,
  configuration: ActiveStates,
  trigger: Trigger,
  selected: readonly Candidate[],
  memory: Memory,
): Plan<Target> {
  let usedMemory = selected.some(({ transition }) => transition.back);
  let recorded: Memory['historyStates'] | undefined = undefined;
  const historyOf: HistoryLookup = ({ name }) => {
    usedMemory = true;
    return (getOwn(recorded, name) ?? getOwn(memory.historyStates, name))?.map((state) => chart.state(state));
  };

  const taken = withoutConflicts(
    selected.map((candidate): ResolvedTransition => {
      const { back, to } = candidate.transition;
      const targets = (back ? memory.path.slice(-1) : to).map((name) => chart.state(name));
      const domain = domainOf(candidate, targets, configuration, historyOf);
      const exited = domain === undefined ? [] : configuration.states.filter((state) => state.isInside(domain));
      return { ...candidate, targets, domain, exited };
    }),
  );
  const exited = taken.flatMap((each) => each.exited);
  recorded = recordHistory(exited, configuration);

  const transitions = taken.map(({ transition, leaf, targets, domain, exited }): TakenTransition => {
    const entered = domain === undefined ? [] : inDocumentOrder(entrySet(domain, targets, historyOf));
    const [target] = effectiveTargets(targets, historyOf);
    const from = leaf === chart.root ? null : leaf.name;
    const to = target && (entered.find((state) => state.children.length === 0 && state.isOrIsInside(target)) ?? target);
    return { transition, from, to: to?.name ?? from, exited, entered };
  });
  const entered = inDocumentOrder(transitions.flatMap((each) => each.entered));
  const staying = configuration.states.filter((state) => !exited.includes(state));
  const hasTimers = (state: StateNode): boolean => state.ir.timers.length > 0;
  const { leaving, arriving } = tasksFor(chart, trigger, transitions, staying);

  return {
    to: chart.configurationOf([...staying, ...entered]),
    transitions,
    taken: trigger.kind === 'init' ? [] : transitions,
    touchesMemory: recorded !== undefined || [...exited, ...entered].some(hasTimers) || chart.ir.profile === 'stepwise',
    recorded,
    exited,
    entered,
    touchesInvocations: [...exited, ...entered].some(({ ir }) => ir.invoke !== undefined),
    stopsTimersOf: exited.filter(hasTimers).map(({ name }) => name),
    startsTimersOf: entered.filter(hasTimers),
    leaving,
    arriving,
    usedMemory,
  };
}

function domainOf(
  { source, transition }: Candidate,
  targets: readonly StateNode[],
  configuration: ActiveStates,
  historyOf: HistoryLookup,
): StateNode | undefined {
  const [first] = targets;
  if (first === undefined) return undefined;
  const isFromAnyState = source.parent === undefined;
  const origin = isFromAnyState ? nearestActive(first, configuration, source) : source;
  if (origin.parent === undefined) return origin;
  const ends = effectiveTargets(targets, historyOf);
  if (!transition.reenter && ends.every((end) => end.isOrIsInside(origin))) return origin;
  return origin.parent.ancestry.find((state) => !state.isParallel && ends.every((end) => end.isInside(state)));
}

/**
 * A transition from any state starts from the active state that is closest to its target, so it leaves the fewest
 * states.
 */
function nearestActive(target: StateNode, { states, leaves }: ActiveStates, root: StateNode): StateNode {
  const shared = target.ancestry.find((state) => states.includes(state)) ?? root;
  return shared === target ? target : (leaves.find((leaf) => leaf.isInside(shared)) ?? shared);
}

/** Of two transitions that would leave the same state, the earlier wins, unless the later starts inside its source. */
function withoutConflicts(selected: readonly ResolvedTransition[]): ResolvedTransition[] {
  let kept: ResolvedTransition[] = [];
  for (const later of selected) {
    const conflicting = kept.filter((earlier) => earlier.exited.some((state) => later.exited.includes(state)));
    if (!conflicting.every((earlier) => later.source.isInside(earlier.source))) continue;
    kept = [...kept.filter((earlier) => !conflicting.includes(earlier)), later];
  }
  return kept;
}

function recordHistory(
  exited: readonly StateNode[],
  { states, leaves }: ActiveStates,
): Memory['historyStates'] | undefined {
  const records = exited.flatMap((parent) =>
    parent.histories.map(({ name, ir }) => {
      const active =
        ir.type === 'deepHistory'
          ? leaves.filter((leaf) => leaf.isInside(parent))
          : states.filter((state) => state.parent === parent);
      return [name, active.map((state) => state.name)] as const;
    }),
  );
  return records.length > 0 ? Object.fromEntries(records) : undefined;
}
