import type { GuardIr } from '../compiler/ir';
import type { Candidate } from './candidates';
import { planMicrostep, type Memory, type MicrostepPlan } from './plan-microstep';
import type { Reaction } from './reaction';

/** A guard to ask, and the transition that it is asked about. */
export interface Question extends GuardIr {
  readonly slot: number;
  readonly from: string | null;
  readonly to: string | null;
}

/**
 * A node in the tree of guard answers that selects transitions. It either has a question or is a verdict. The tree
 * grows as answers come in, so selection runs once per path and an event only walks it.
 */
export class Decision {
  readonly question: Question | undefined = undefined;
  /** In a verdict: the selected transitions, before conflicts are settled. */
  readonly selected: readonly Candidate[] = [];
  /** In a verdict: the guards that said no, in order. */
  readonly objections: readonly GuardIr[] = [];

  private passed: Decision | undefined = undefined;
  private failed: Decision | undefined = undefined;
  private move: MicrostepPlan | undefined = undefined;

  constructor(
    private readonly reaction: Reaction,
    private readonly answers: readonly boolean[],
  ) {
    const outcome = replay(reaction, answers);
    if ('slot' in outcome) this.question = outcome;
    else [this.selected, this.objections] = [outcome.selected, outcome.objections];
  }

  after(passed: boolean): Decision {
    return (passed ? this.passed : this.failed) ?? this.grow(passed);
  }

  /** In a verdict: what to do, or `undefined` when the guards let no transition through. */
  planFor(memory: Memory): MicrostepPlan | undefined {
    return this.move ?? this.plan(memory);
  }

  private plan(memory: Memory): MicrostepPlan | undefined {
    if (this.selected.length === 0) return undefined;
    const move = planMicrostep(this.reaction, this.selected, memory);
    if (!move.usedMemory && this.reaction.configuration.chart.mayCache()) this.move = move;
    return move;
  }

  private grow(passed: boolean): Decision {
    const next = new Decision(this.reaction, [...this.answers, passed]);
    if (this.reaction.configuration.chart.mayCache()) this[passed ? 'passed' : 'failed'] = next;
    return next;
  }
}

/** Runs selection on the answers so far, up to the first guard that has none. */
function replay(reaction: Reaction, answers: readonly boolean[]): Question | Pick<Decision, 'selected' | 'objections'> {
  const { chart, current } = reaction.configuration;
  const selected: Candidate[] = [];
  const objections: GuardIr[] = [];
  const verdicts = new Map<object, boolean>();
  let asked = 0;

  function judge(guarded: { guards: readonly GuardIr[] }, from: string | null, to: string | null): Question | boolean {
    const known = verdicts.get(guarded);
    if (known !== undefined) return known;
    let passes = true;
    for (const guard of guarded.guards) {
      const answer = answers[asked++];
      if (answer === undefined)
        return { name: guard.name, expects: guard.expects, slot: chart.slotOf(guard.name), from, to };
      if (answer) continue;
      objections.push(guard);
      passes = false;
      break;
    }
    verdicts.set(guarded, passes);
    return passes;
  }

  const [only, ...others] = reaction.trigger.transitions;
  const admitted = judge(reaction.trigger, current, others.length === 0 ? (only?.to[0] ?? null) : null);
  if (typeof admitted !== 'boolean') return admitted;

  for (const candidates of admitted ? reaction.candidates : []) {
    for (const candidate of candidates) {
      const { transition, leaf } = candidate;
      const passes = judge(transition, leaf === chart.root ? null : leaf.name, transition.to[0] ?? null);
      if (typeof passes !== 'boolean') return passes;
      if (!passes) continue;
      if (!selected.some((other) => other.transition === transition)) selected.push(candidate);
      break;
    }
  }
  return { selected, objections };
}
