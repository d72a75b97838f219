import { routesOf } from '../compiler/compile-microstep';
import type { Ir, StateIr, TransitionIr } from '../compiler/ir';
import { StateNode } from './state-node';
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

/** The triggers of one state that no caller can send. */
interface StateTriggers {
  readonly done: Trigger;
  readonly timers: readonly Trigger[];
  /** For each of its invocations. */
  readonly outcomes: readonly Readonly<Record<'succeeded' | 'failed', Trigger>>[];
}

/** The states, triggers and handlers of a workflow, indexed. It knows nothing of which states are active. */
export class ChartIndex {
  readonly root = new StateNode(ROOT);
  readonly states: ReadonlyMap<string, StateNode>;
  readonly events: ReadonlyMap<string, Trigger>;
  readonly init: Trigger;
  readonly always: Trigger;
  /** The states that have a route or an action. */
  readonly working: ReadonlySet<StateNode>;
  /** The names of all guards and hooks. A linked workflow has its handlers in the same order. */
  readonly handlerNames: readonly string[];

  private readonly slots: ReadonlyMap<string, number>;
  private readonly ownTriggers = new Map<StateNode, StateTriggers>();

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
  }

  state(name: string): StateNode {
    return this.states.get(name) as StateNode;
  }

  slotOf(handler: string): number {
    return this.slots.get(handler) as number;
  }

  triggersOf(state: StateNode): StateTriggers {
    let triggers = this.ownTriggers.get(state);
    if (triggers === undefined) {
      triggers = {
        done: internalTrigger('done', `done:${state.name}`, state.ir.onDone),
        timers: state.ir.timers.map(({ transition }) => internalTrigger('timer', `timer:${state.name}`, [transition])),
        outcomes: (state.ir.invoke ?? []).map(({ onDone, onError }) => ({
          succeeded: internalTrigger('outcome', `onDone:${state.name}`, onDone),
          failed: internalTrigger('outcome', `onError:${state.name}`, onError),
        })),
      };
      this.ownTriggers.set(state, triggers);
    }
    return triggers;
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

/** Every transition but those that start an execution. */
export function transitionsOf({ events, states }: Ir): TransitionIr[] {
  return [
    ...events.flatMap((event) => event.transitions),
    ...states.flatMap((state) => [...state.always, ...state.onDone, ...state.timers.map((timer) => timer.transition)]),
    ...states.flatMap(({ invoke = [] }) => invoke.flatMap(({ onDone, onError }) => [...onDone, ...onError])),
  ];
}

function handlerNamesOf(ir: Ir): string[] {
  const { events, states } = ir;
  const transitions = [...ir.initial, ...transitionsOf(ir)];
  return [
    ...[...events, ...transitions].flatMap((it) => [...it.guards.map(({ name }) => name), ...it.before, ...it.after]),
    ...transitions.flatMap((transition) => transition.action),
    ...states.flatMap((it) => [...it.exit, ...it.beforeEntry, ...it.afterExit, ...it.entry, ...it.action]),
    ...states.flatMap(({ invoke = [] }) => invoke.flatMap(({ input }) => input ?? [])),
    ...states.flatMap(({ timers }) => timers.flatMap(({ at }) => at ?? [])),
  ];
}
