import type { TransitionIr } from '../compiler/ir';
import { getOwn } from '../values/plain-object';
import type { Candidate } from './candidates';
import type { Configuration } from './configuration';
import { effectiveTargets, entrySet, type Recall } from './entry-set';
import type { Reaction } from './reaction';
import { inDocumentOrder, type StateNode } from './state-node';
import { tasksFor, type HookTask, type Task } from './tasks';

/** What an execution remembers of where it has been. */
export interface Memory {
  /** By history state: the states that were active when its parent was last left. */
  readonly historyStates: Readonly<Record<string, readonly string[]>>;
  /** A wizard's steps so far, the current one left out. */
  readonly path: readonly string[];
}

/** One transition that is taken, from an active leaf to an active leaf. */
export interface TakenTransition {
  readonly transition: TransitionIr;
  readonly from: string | null;
  readonly to: string | null;
  readonly exited: readonly StateNode[];
  readonly entered: readonly StateNode[];
}

/** One microstep: the transitions that are taken together, and all that follows from them. */
export interface MicrostepPlan {
  readonly to: Configuration;
  readonly transitions: readonly TakenTransition[];
  /** The transitions that count as transitions, which the start of an execution does not. */
  readonly taken: readonly TakenTransition[];
  /** Whether an execution has more to note than its new states: history states, timers, or a wizard's path. */
  readonly touchesMemory: boolean;
  /** What history states record as their parents are left. */
  readonly recorded: Memory['historyStates'] | undefined;
  readonly stopsTimersOf: readonly string[];
  readonly startsTimersOf: readonly StateNode[];
  /** The hooks up to the change of state. */
  readonly leaving: readonly HookTask[];
  /** What runs from the entry hooks on. */
  readonly arriving: readonly Task[];
  /** Whether another execution's memory could have given another move. */
  readonly usedMemory: boolean;
}

interface Scoped extends Candidate {
  readonly targets: readonly StateNode[];
  /** The innermost state that the transition neither leaves nor enters. None for a transition without a target. */
  readonly domain: StateNode | undefined;
  readonly exited: readonly StateNode[];
}

/** Works out a microstep by the algorithm of the W3C SCXML recommendation. */
export function planMicrostep(
  { configuration, trigger }: Reaction,
  selected: readonly Candidate[],
  memory: Memory,
): MicrostepPlan {
  const { chart } = configuration;
  let usedMemory = selected.some(({ transition }) => transition.back);
  let recorded: MicrostepPlan['recorded'] = undefined;
  const recall: Recall = ({ name }) => {
    usedMemory = true;
    return (getOwn(recorded, name) ?? getOwn(memory.historyStates, name))?.map((state) => chart.state(state));
  };

  const taken = withoutConflicts(
    selected.map((candidate): Scoped => {
      const { back, to } = candidate.transition;
      const targets = (back ? memory.path.slice(-1) : to).map((name) => chart.state(name));
      const domain = domainOf(candidate, targets, configuration, recall);
      const exited = domain === undefined ? [] : configuration.states.filter((state) => state.isInside(domain));
      return { ...candidate, targets, domain, exited };
    }),
  );
  const exited = taken.flatMap((scoped) => scoped.exited);
  recorded = recordHistory(exited, configuration);

  const transitions = taken.map(({ transition, leaf, targets, domain, exited }): TakenTransition => {
    const entered = domain === undefined ? [] : inDocumentOrder(entrySet(domain, targets, recall));
    const [aim] = effectiveTargets(targets, recall);
    const from = leaf === chart.root ? null : leaf.name;
    const to = aim && (entered.find((state) => state.children.length === 0 && state.isOrIsInside(aim)) ?? aim);
    return { transition, from, to: to?.name ?? from, exited, entered };
  });
  const entered = inDocumentOrder(transitions.flatMap((leg) => leg.entered));
  const staying = configuration.states.filter((state) => !exited.includes(state));
  const hasTimers = (state: StateNode): boolean => state.ir.timers.length > 0;
  const { leaving, arriving } = tasksFor(chart, trigger, transitions, staying);

  return {
    to: chart.configurationOf([...staying, ...entered]),
    transitions,
    taken: trigger.kind === 'init' ? [] : transitions,
    touchesMemory: recorded !== undefined || [...exited, ...entered].some(hasTimers) || chart.ir.profile === 'stepwise',
    recorded,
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
  configuration: Configuration,
  recall: Recall,
): StateNode | undefined {
  const [first] = targets;
  if (first === undefined) return undefined;
  const origin = source.parent === undefined ? nearestActive(first, configuration) : source;
  if (origin.parent === undefined) return origin;
  const ends = effectiveTargets(targets, recall);
  if (!transition.reenter && ends.every((end) => end.isOrIsInside(origin))) return origin;
  return origin.parent.ancestry.find((state) => !state.isParallel && ends.every((end) => end.isInside(state)));
}

/** A transition from any state starts from the active state that is closest to its target, so it moves the least. */
function nearestActive(target: StateNode, { states, leaves, chart }: Configuration): StateNode {
  const shared = target.ancestry.find((state) => states.includes(state)) ?? chart.root;
  return shared === target ? target : (leaves.find((leaf) => leaf.isInside(shared)) ?? shared);
}

/** Of two transitions that would leave the same state, the earlier wins, unless the later starts inside its source. */
function withoutConflicts(selected: readonly Scoped[]): Scoped[] {
  let kept: Scoped[] = [];
  for (const later of selected) {
    const rivals = kept.filter((earlier) => earlier.exited.some((state) => later.exited.includes(state)));
    if (!rivals.every((rival) => later.source.isInside(rival.source))) continue;
    kept = [...kept.filter((earlier) => !rivals.includes(earlier)), later];
  }
  return kept;
}

function recordHistory(exited: readonly StateNode[], { states, leaves }: Configuration): MicrostepPlan['recorded'] {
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
