import type { GuardIr, TransitionIr } from '../compiler/ir';
import type { ChartIndex } from './chart-index';
import type { ActiveStates, StateNode } from './state-node';
import type { Trigger } from './trigger';

/** A transition as one active leaf finds it. */
export interface Candidate {
  readonly transition: TransitionIr;
  /** The root, for a transition from any state. */
  readonly source: StateNode;
  readonly leaf: StateNode;
}

/** A guard to ask, and the transition that it is asked about. */
export interface Question extends GuardIr {
  readonly slot: number;
  readonly from: string | null;
  readonly to: string | null;
}

export interface Selection {
  /** The selected transitions, before conflicts are resolved. */
  readonly selected: readonly Candidate[];
  /** The guards that said no, in order. */
  readonly objections: readonly GuardIr[];
}

/**
 * For each active leaf, the transitions that it would try, in order: the innermost source first, and then as declared.
 * A transition from any state has no depth, so it keeps its declared place, and only those between two such are sorted.
 */
export function candidatesFor({ root }: ChartIndex, active: ActiveStates, { transitions }: Trigger): Candidate[][] {
  if (active.done) return [];
  const leaves = active.leaves.length > 0 ? active.leaves : [root];

  return leaves.map((leaf) => {
    const ancestry = leaf.ancestry.slice(0, -1);
    const ordered: Candidate[] = [];
    let segment: Candidate[] = [];
    const closeSegment = (): void => {
      ordered.push(...segment.sort((a, b) => b.source.order - a.source.order));
      segment = [];
    };
    for (const transition of transitions) {
      if (transition.from.length === 0) {
        closeSegment();
        ordered.push({ transition, source: root, leaf });
      } else {
        const source = ancestry.find(({ name }) => transition.from.includes(name));
        if (source !== undefined) segment.push({ transition, source, leaf });
      }
    }
    closeSegment();
    return ordered;
  });
}

export function questionOf(
  chart: ChartIndex,
  { name, expects, skips }: GuardIr,
  from: string | null,
  to: string | null,
): Question {
  return { name, expects, skips, slot: chart.slotOf(name), from, to };
}

/** Selects transitions from the guards' answers so far. If it needs one more answer, it gives that question instead. */
export function selectTransitions(
  chart: ChartIndex,
  { current }: ActiveStates,
  trigger: Trigger,
  candidatesByLeaf: readonly (readonly Candidate[])[],
  answers: readonly boolean[],
): Question | Selection {
  const selected: Candidate[] = [];
  const objections: GuardIr[] = [];
  const results = new Map<object, boolean>();
  let asked = 0;

  function checkGuards(
    guarded: { guards: readonly GuardIr[] },
    from: string | null,
    to: string | null,
  ): Question | boolean {
    const known = results.get(guarded);
    if (known !== undefined) return known;
    let passes = true;
    for (const guard of guarded.guards) {
      const answer = answers[asked++];
      if (answer === undefined) return questionOf(chart, guard, from, to);
      if (answer) continue;
      objections.push(guard);
      passes = false;
      break;
    }
    results.set(guarded, passes);
    return passes;
  }

  const [only, ...others] = trigger.transitions;
  const eventPasses = checkGuards(trigger, current, others.length === 0 ? (only?.to[0] ?? null) : null);
  if (typeof eventPasses !== 'boolean') return eventPasses;

  for (const candidates of eventPasses ? candidatesByLeaf : []) {
    for (const candidate of candidates) {
      const { transition, leaf } = candidate;
      const passes = checkGuards(transition, leaf === chart.root ? null : leaf.name, transition.to[0] ?? null);
      if (typeof passes !== 'boolean') return passes;
      if (!passes) continue;
      if (!selected.some((other) => other.transition === transition)) selected.push(candidate);
      break;
    }
  }
  return { selected, objections };
}
