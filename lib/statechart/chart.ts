import type { GuardIr, Ir } from '../compiler/ir';
import { ChartIndex } from './chart-index';
import { planMicrostep, type Memory, type Plan } from './plan-microstep';
import { candidatesFor, selectTransitions, type Candidate, type Question } from './select-transitions';
import { inDocumentOrder, type ActiveStates, type StateNode } from './state-node';
import type { Trigger } from './trigger';

/**
 * A workflow's statechart, with a cache of what it does. It holds no services and no execution's data, so all
 * executions share the cache.
 *
 * The cache is a graph that grows as events arrive, and the classes of this file are its nodes. A `Configuration` has a
 * `Reaction` for each trigger. A reaction has a tree of `Decision`s, one for each series of guard answers. The last
 * decision has a `MicrostepPlan`, which leads to the next configuration.
 */
export class Chart extends ChartIndex {
  /** The configuration before an execution starts. A flow never has another. */
  readonly empty: Configuration;

  private readonly configurations = new Map<string, Configuration>();
  private cacheBudget: number;

  constructor(ir: Ir) {
    super(ir);
    this.cacheBudget = 20_000 + 50 * ir.states.length;
    this.empty = this.configurationOf([]);
  }

  /** Where an execution starts if nothing is skipped. */
  get start(): Configuration {
    const first = this.empty.reactionTo(this.init).candidates.flat().slice(0, 1);
    return planMicrostep<Configuration>(this, this.empty, this.init, first, { historyStates: {}, path: [] }).to;
  }

  /** `active` holds every active state, ancestors included. */
  configurationOf(active: Iterable<StateNode>): Configuration {
    const states = inDocumentOrder(active);
    const key = states.map(({ order }) => order).join();
    const known = this.configurations.get(key);
    if (known !== undefined) return known;
    const configuration = new Configuration(this, states);
    if (this.mayCache()) this.configurations.set(key, configuration);
    return configuration;
  }

  /** Takes one entry from the budget. Parallel regions can have too many configurations to cache them all. */
  mayCache(): boolean {
    if (this.cacheBudget === 0) return false;
    this.cacheBudget--;
    return true;
  }
}

/** A set of states that are active together. Executions in the same states share one. */
export class Configuration implements ActiveStates {
  readonly leaves: readonly StateNode[];
  readonly leafNames: readonly string[];
  readonly current: string | null;
  readonly done: boolean;
  readonly hasEventless: boolean;

  private readonly names: ReadonlySet<string>;
  private readonly reactions = new Map<string | Trigger, Reaction>();
  /** A state mostly gets the same event, and this saves the look-up. */
  private recentEvent: string | undefined = undefined;
  private recent: Reaction | undefined = undefined;
  private possible: readonly Reaction[] | undefined = undefined;

  constructor(
    readonly chart: Chart,
    readonly states: readonly StateNode[],
  ) {
    this.leaves = states.filter((state) => state.children.length === 0);
    this.leafNames = Object.freeze(this.leaves.map(({ name }) => name));
    this.current = this.leafNames[0] ?? null;
    this.done = states[0]?.isFinal ?? false;
    this.hasEventless = states.some((state) => state.ir.always.length > 0);
    this.names = new Set(states.map(({ name }) => name));
  }

  has(state: string): boolean {
    return this.names.has(state);
  }

  defers(event: string): boolean {
    return this.states.some(({ ir }) => ir.defer?.includes(event));
  }

  /** `undefined` when the workflow has no such event. */
  reactionToEvent(event: string): Reaction | undefined {
    return event === this.recentEvent ? this.recent : this.lookUp(event);
  }

  reactionTo(trigger: Trigger): Reaction {
    return this.reactions.get(trigger) ?? this.addReaction(trigger, trigger);
  }

  /** The reactions to those events that do something here, in the order of their declaration. */
  possibleReactions(): readonly Reaction[] {
    return (this.possible ??= [...this.chart.events.values()]
      .map((trigger) => new Reaction(this, trigger))
      .filter((reaction) => reaction.isPossible));
  }

  private lookUp(event: string): Reaction | undefined {
    const known = this.reactions.get(event);
    if (known === undefined) {
      const trigger = this.chart.events.get(event);
      return trigger && this.addReaction(event, trigger);
    }
    this.recentEvent = event;
    return (this.recent = known);
  }

  private addReaction(key: string | Trigger, trigger: Trigger): Reaction {
    const reaction = new Reaction(this, trigger);
    if (this.chart.mayCache()) this.reactions.set(key, reaction);
    return reaction;
  }
}

/** What a configuration does with a trigger, as far as that is known before any guard runs. */
export class Reaction {
  readonly candidates: readonly (readonly Candidate[])[];
  /** The active states whose route and action run first, outer before inner. */
  readonly working: readonly StateNode[];
  readonly hasTransitions: boolean;
  /** Whether there is a transition to try or work to run. */
  readonly isPossible: boolean;
  /** A wizard's `back`, which is possible only if there is an earlier step to return to. */
  readonly needsPath: boolean;
  readonly decision: Decision;

  constructor(
    readonly configuration: Configuration,
    readonly trigger: Trigger,
  ) {
    this.candidates = candidatesFor(configuration.chart, configuration, trigger);
    const all = this.candidates.flat();
    this.hasTransitions = all.length > 0;
    this.needsPath = this.hasTransitions && all.every(({ transition }) => transition.back);
    this.working = configuration.states.filter(
      (state) =>
        trigger.kind === 'event' &&
        !configuration.done &&
        configuration.chart.working.has(state) &&
        (state.ir.triggers?.includes(trigger.name) ?? this.hasTransitions),
    );
    this.isPossible = this.hasTransitions || this.working.length > 0;
    this.decision = new Decision(this, []);
  }
}

/**
 * A node in the tree of guard answers. It has either the next question, or, as a leaf, the selected transitions. The
 * tree grows as answers come in, so selection runs once for each path, and later events only walk it.
 */
export class Decision {
  readonly question: Question | undefined = undefined;
  /** In a leaf: the selected transitions, before conflicts are resolved. */
  readonly selected: readonly Candidate[] = [];
  /** In a leaf: the guards that said no, in order. */
  readonly objections: readonly GuardIr[] = [];

  private passed: Decision | undefined = undefined;
  private failed: Decision | undefined = undefined;
  private cachedPlan: MicrostepPlan | undefined = undefined;

  constructor(
    private readonly reaction: Reaction,
    private readonly answers: readonly boolean[],
  ) {
    const { configuration, trigger, candidates } = reaction;
    const outcome = selectTransitions(configuration.chart, configuration, trigger, candidates, answers);
    if ('slot' in outcome) this.question = outcome;
    else [this.selected, this.objections] = [outcome.selected, outcome.objections];
  }

  after(passed: boolean): Decision {
    return (passed ? this.passed : this.failed) ?? this.addBranch(passed);
  }

  /** In a leaf: what to do, or `undefined` when the guards let no transition through. */
  planFor(memory: Memory): MicrostepPlan | undefined {
    return this.cachedPlan ?? this.plan(memory);
  }

  private plan(memory: Memory): MicrostepPlan | undefined {
    if (this.selected.length === 0) return undefined;
    const { configuration, trigger } = this.reaction;
    const plan = planMicrostep(configuration.chart, configuration, trigger, this.selected, memory);
    if (!plan.usedMemory && configuration.chart.mayCache()) this.cachedPlan = plan;
    return plan;
  }

  private addBranch(passed: boolean): Decision {
    const next = new Decision(this.reaction, [...this.answers, passed]);
    if (this.reaction.configuration.chart.mayCache()) this[passed ? 'passed' : 'failed'] = next;
    return next;
  }
}

export type MicrostepPlan = Plan<Configuration>;
