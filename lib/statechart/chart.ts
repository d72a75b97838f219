import { routesOf } from '../compiler/compile-microstep';
import type { Ir, StateIr } from '../compiler/ir';
import { Configuration } from './configuration';
import { planMicrostep } from './plan-microstep';
import { inDocumentOrder, StateNode } from './state-node';
import { internalTrigger, type Trigger } from './trigger';

const ROOT: StateIr = {
  name: '',
  parent: null,
  initial: null,
  type: null,
  exit: [],
  beforeEntry: [],
  afterExit: [],
  entry: [],
  always: [],
  onDone: [],
  timers: [],
  action: [],
  triggers: [],
  worksOnEnter: false,
  payload: null,
  ui: null,
  modifiable: null,
};

/**
 * The states and transitions of a workflow, indexed. It holds no services and no execution's data, so what it has
 * worked out once (which transitions compete, which states a move leaves and enters) serves every execution.
 */
export class Chart {
  readonly root = new StateNode(ROOT);
  readonly states: ReadonlyMap<string, StateNode>;
  readonly events: ReadonlyMap<string, Trigger>;
  readonly init: Trigger;
  readonly always: Trigger;
  /** The states that have a route or an action. */
  readonly working: ReadonlySet<StateNode>;
  /** The names of all guards and hooks. A linked workflow has its handlers in the same order. */
  readonly handlerNames: readonly string[];
  /** Where an execution is before it starts, and where a flow stays. */
  readonly empty: Configuration;

  private readonly slots: ReadonlyMap<string, number>;
  private readonly ownTriggers = new Map<StateNode, { done: Trigger; timers: readonly Trigger[] }>();
  private readonly configurations = new Map<string, Configuration>();
  private cacheRoom: number;

  constructor(readonly ir: Ir) {
    this.states = new Map(ir.states.map((state) => [state.name, new StateNode(state)]));
    this.buildTree();
    this.events = new Map(ir.events.map((event) => [event.name, { ...event, kind: 'event' }]));
    this.init = internalTrigger('init', 'init', ir.initial);
    this.always = internalTrigger(
      'always',
      'always',
      ir.states.flatMap((state) => state.always),
    );
    const routes = routesOf(ir.step);
    this.working = new Set(
      [...this.states.values()].filter(({ name, ir }) => ir.action.length + (routes.get(name)?.length ?? 0) > 0),
    );
    this.handlerNames = [...new Set(handlerNamesOf(ir))];
    this.slots = new Map(this.handlerNames.map((name, slot) => [name, slot]));
    this.cacheRoom = 20_000 + 50 * ir.states.length;
    this.empty = this.configurationOf([]);
  }

  /** Where an execution starts if nothing is skipped. */
  get start(): Configuration {
    const reaction = this.empty.reactionTo(this.init);
    return planMicrostep(reaction, reaction.candidates.flat().slice(0, 1), { historyStates: {}, path: [] }).to;
  }

  state(name: string): StateNode {
    return this.states.get(name) as StateNode;
  }

  slotOf(handler: string): number {
    return this.slots.get(handler) as number;
  }

  triggersOf(state: StateNode): { readonly done: Trigger; readonly timers: readonly Trigger[] } {
    let triggers = this.ownTriggers.get(state);
    if (triggers === undefined) {
      triggers = {
        done: internalTrigger('done', `done:${state.name}`, state.ir.onDone),
        timers: state.ir.timers.map(({ transition }) => internalTrigger('timer', `timer:${state.name}`, [transition])),
      };
      this.ownTriggers.set(state, triggers);
    }
    return triggers;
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

  /** Parallel regions multiply configurations without end, so past a budget, results are worked out each time. */
  mayCache(): boolean {
    if (this.cacheRoom === 0) return false;
    this.cacheRoom--;
    return true;
  }

  private buildTree(): void {
    for (const state of this.states.values()) {
      const parent = state.ir.parent === null ? this.root : this.state(state.ir.parent);
      state.parent = parent;
      state.initial = state.ir.initial === null ? undefined : this.state(state.ir.initial);
      (state.isHistory ? parent.histories : parent.children).push(state);
    }
    let order = 0;
    const number = (state: StateNode): void => {
      state.order = order++;
      state.children.forEach(number);
    };
    number(this.root);
  }
}

function handlerNamesOf({ initial, events, states }: Ir): string[] {
  const transitions = [
    ...initial,
    ...events.flatMap((event) => event.transitions),
    ...states.flatMap((state) => [...state.always, ...state.onDone, ...state.timers.map((timer) => timer.transition)]),
  ];
  return [
    ...[...events, ...transitions].flatMap((it) => [...it.guards.map(({ name }) => name), ...it.before, ...it.after]),
    ...transitions.flatMap((transition) => transition.action),
    ...states.flatMap((it) => [...it.exit, ...it.beforeEntry, ...it.afterExit, ...it.entry, ...it.action]),
  ];
}
