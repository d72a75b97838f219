import type { Duration } from '../values/duration';
import type { OneOrMany } from '../values/one-or-many';
import type { Route } from './route';

/** The kind of a workflow: a state machine or statechart, a wizard, or a pipeline with no states. */
export type Profile = 'fsm' | 'stepwise' | 'flow';

/** The kinds of state that are not plain ones. */
export type StateType = 'parallel' | 'final' | 'history' | 'deepHistory';

/** An event or a state that the engine records each time it gets there. */
export interface Breakpoint {
  readonly on: 'event' | 'state_enter';
  /** The name of the event or the state. */
  readonly value: string;
}

/** The guards and hooks that both an event and a transition take. */
export interface GuardedSpec {
  readonly if?: OneOrMany<string>;
  readonly unless?: OneOrMany<string>;
  readonly before?: OneOrMany<string>;
  readonly after?: OneOrMany<string>;
}

/** A transition that a state takes by itself: `always`, `onDone`. */
export interface MoveSpec extends GuardedSpec {
  /** Omitted: stay. A list: one state per parallel region. */
  readonly to?: OneOrMany<string>;
  readonly action?: OneOrMany<string>;
  /** Leave and re-enter the source when the target is the source or lies inside it. */
  readonly reenter?: boolean;
}

/** A transition that a state takes at a time. It has one of `delay`, `at` and `cron`. */
export interface TimerSpec extends MoveSpec {
  /** Counted from entering the state. */
  readonly delay?: Duration;
  /** The handler that gives a `Date` or milliseconds since 1970 on entering, or `undefined` for never. */
  readonly at?: string;
  /** A schedule such as `'0 2 * * *'`. The timer fires at each match while the state is active. */
  readonly cron?: string;
  /** For `cron`: a name such as `'Europe/Berlin'`. Default: UTC. */
  readonly timeZone?: string;
}

/** A route that runs while its state is active, beside the execution's events. */
export interface InvokeSpec {
  readonly route: Route;
  /** Makes the first packet of the context. Default: the context itself. */
  readonly input?: string;
  /** Taken with the packet that comes out as `step.payload`. */
  readonly onDone?: OneOrMany<MoveSpec>;
  /** Taken after a failure has been compensated. Without it, the invocation stays where it failed. */
  readonly onError?: OneOrMany<MoveSpec>;
}

/** One transition of an event. */
export interface TransitionSpec extends MoveSpec {
  /** Omitted: any state. */
  readonly from?: OneOrMany<string>;
}

/** An event, with one transition inline or several in `transitions`. The data form of `@Event`. */
export interface EventSpec extends TransitionSpec {
  /** The name of the payload class or schema. */
  readonly payload?: string;
  /** Fields of the payload that only handlers get. A nested one is a dotted path. */
  readonly secret?: OneOrMany<string>;
  readonly transitions?: readonly TransitionSpec[];
}

/** A state, or a wizard's step. The data form of `@State`. */
export interface StateSpec {
  readonly parent?: string;
  readonly initial?: string;
  readonly type?: StateType;
  readonly exit?: OneOrMany<string>;
  readonly beforeEntry?: OneOrMany<string>;
  readonly afterExit?: OneOrMany<string>;
  readonly entry?: OneOrMany<string>;
  readonly always?: OneOrMany<MoveSpec>;
  readonly onDone?: OneOrMany<MoveSpec>;
  readonly timer?: OneOrMany<TimerSpec>;
  readonly invoke?: OneOrMany<InvokeSpec>;
  /** Events to keep for a later state, where they would be refused as `not_allowed`. */
  readonly defer?: OneOrMany<string>;
  readonly action?: OneOrMany<string>;
  readonly route?: Route;
  readonly triggers?: OneOrMany<string>;
  readonly ui?: unknown;
  readonly modifiable?: boolean;
  readonly stepNumber?: number;
  readonly payload?: string;
  readonly secret?: OneOrMany<string>;
  readonly skipIf?: OneOrMany<string>;
}

/**
 * A workflow as plain, flat data. In the spec of a class, a name is a member; in one written as data, a container token.
 * To write one with nested states, see `WrittenSpec`.
 *
 * @example
 * const door: Spec = {
 *   id: 'door',
 *   profile: 'fsm',
 *   initialState: 'closed',
 *   states: { closed: {}, open: {} },
 *   transitions: { push: { from: 'closed', to: 'open', if: 'isUnlocked' } },
 * };
 */
export interface Spec {
  readonly id: string;
  readonly profile: Profile;
  readonly version?: number;
  readonly persona?: string;
  readonly initialState?: string;
  /**
   * Machines: the field of a model that holds the state, or the tokens of `get(model)` and `set(model, state)`. Default
   * `state`. The spec of a class leaves it out.
   */
  readonly field?: string | { readonly get: string; readonly set: string };
  readonly steps?: readonly string[];
  /** Wizards: drop the answers of a step that ends up skipped. */
  readonly dropSkipped?: boolean;
  readonly states?: Readonly<Record<string, StateSpec>>;
  /** By event name. */
  readonly transitions?: Readonly<Record<string, EventSpec>>;
  /** Flows only. */
  readonly route?: Route;
  /** From the name of a switch, goto or done to its resolver. */
  readonly routing?: Readonly<Record<string, string>>;
  readonly breakpoints?: readonly Breakpoint[];
  readonly subscriptions?: readonly string[];
  /** From a version to the function that brings its checkpoints to the next version. */
  readonly migrations?: Readonly<Record<string, string>>;
}

/** A wizard's steps in order: by `steps`, else by `stepNumber`, else as declared. Other states lie off the path. */
export function stepsOf(spec: Spec): readonly string[] {
  if (spec.steps !== undefined) return spec.steps;
  const states = Object.entries(spec.states ?? {});
  const numbered = states.flatMap(([name, { stepNumber }]) => (stepNumber === undefined ? [] : [{ name, stepNumber }]));
  if (numbered.length === 0) return states.map(([name]) => name);
  return numbered.sort((a, b) => a.stepNumber - b.stepNumber).map(({ name }) => name);
}
