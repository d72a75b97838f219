import type { InjectionToken } from 'tsyringe';
import type { ComponentSpec } from '../../definition/route';
import type { Migration } from '../../execution/saved-execution';
import type { OneOrMany } from '../../values/one-or-many';
import type { List, Literal } from './fits';
import type { Guards, Hooks } from './handlers';
import type { Mistake, Option } from './mistake';
import type { EventName, StateName } from './names';
import type { NeedsDelay, Timing } from './timing';

/** The guards and hooks that both an event and a transition take. */
export interface GuardedOptions<W, Given, Payload> {
  /** All of these must say true. */
  readonly if?: Guards<W, Option<Given, 'if'>, Payload>;
  /** None of these may say true. */
  readonly unless?: Guards<W, Option<Given, 'unless'>, Payload>;
  readonly before?: Hooks<W, Option<Given, 'before'>, Payload>;
  readonly after?: Hooks<W, Option<Given, 'after'>, Payload>;
}

/** A transition that a state takes by itself. */
export interface MoveOptions<W, Given, Payload = unknown> extends GuardedOptions<W, Given, Payload> {
  /** Omitted: stay. A list: one state per parallel region. */
  readonly to?: OneOrMany<StateName<W>>;
  /** Runs between leaving and entering. */
  readonly action?: Hooks<W, Option<Given, 'action'>, Payload>;
  /** Leave and re-enter the source when the target is the source or lies inside it. */
  readonly reenter?: boolean;
}

export interface TimerOptions<W, Given> extends MoveOptions<W, Given>, Timing<W, Given> {}

export interface TransitionOptions<W, Given, Payload> extends MoveOptions<W, Given, Payload> {
  /** Omitted: any state. */
  readonly from?: OneOrMany<StateName<W>>;
}

interface MoveKinds<W, Given, Payload> {
  move: MoveOptions<W, Given, Payload>;
  timer: TimerOptions<W, Given> & NeedsDelay<Given>;
  transition: TransitionOptions<W, Given, Payload>;
}

type MoveKind = keyof MoveKinds<unknown, unknown, unknown>;

/** A list of transitions, each checked against what was given in its place. */
export type MoveList<W, Given, Kind extends MoveKind, Payload = unknown> = [Given] extends [List]
  ? { readonly [I in keyof Given]: MoveKinds<W, Given[I], Payload>[Kind] }
  : List<MoveKinds<W, Given extends List<infer Item> ? Item : never, Payload>[Kind]>;

/** One transition or a list. It takes the shape that was given, since the compiler points inside no union. */
export type Moves<W, Given, Kind extends MoveKind, Payload = unknown> = [Given] extends [List]
  ? MoveList<W, Given, Kind, Payload>
  : [Given] extends [Literal]
    ? MoveKinds<W, Given, Payload>[Kind]
    : MoveKinds<W, Given, Payload>[Kind] | MoveList<W, Given, Kind, Payload>;

/** What every pipeline component with code takes. */
export interface CodeOptions extends ComponentSpec {
  /** For a property: the token to fill it from, in place of its declared class. */
  readonly use?: InjectionToken<unknown>;
}

/** What the container is asked for, to get a `Service`. What a string or a symbol holds cannot be checked. */
type TokenFor<Service> = string | symbol | (abstract new (...args: never) => Service) | Delayed<Service>;

/** What tsyringe's `delay` gives. */
interface Delayed<Service> {
  createProxy(create: never): Service;
}

/** A token for each parameter. The parameters are any list where the class was named by hand, and not inferred. */
type Tokens<Services extends List> = List extends Services
  ? List<TokenFor<unknown>>
  : readonly [
      ...{ [I in keyof Services]: TokenFor<Services[I]> },
      ...Mistake<'the constructor has no parameter for this token'>[],
    ];

/** What `@Machine`, `@Stepwise` and `@Flow` all take. */
export interface WorkflowOptions<W, Services extends List> {
  /** The name under which executions are stored. Renaming the class is safe; changing this is not. */
  readonly id: string;
  /**
   * What the constructor gets, in order: for each parameter a class, a string, a symbol or tsyringe's `delay(() => Class)`.
   * It needs no type metadata and no parameter decorators, so it works in every build. It is no part of the spec or its
   * hash. Use `delay` where two files import each other.
   *
   * @example
   * ```ts
   * @Machine({ id: 'invoice', initial: 'open', inject: [Bank, 'currency'] })
   * class Invoice extends Workflow<Bill> {
   *   constructor(private bank: Bank, private currency: string) { super(); }
   * }
   * ```
   */
  readonly inject?: NoInfer<Tokens<Services>>;
  /** Default 1. */
  readonly version?: number;
  /** From a version to the function that brings its checkpoints to the next version. */
  readonly migrations?: Readonly<Record<number, Migration>>;
  /** A label of your own for whom the workflow serves. The engine only carries it in the spec. */
  readonly persona?: string;
  /** Whether a `Registry` hands the workflow out. Default true. */
  readonly enabled?: boolean | (() => boolean);
  readonly breakpoints?: readonly (
    | { readonly on: 'event'; readonly value: [StateName<W>] extends [never] ? string : EventName<W> }
    | { readonly on: 'state_enter'; readonly value: StateName<W> }
  )[];
  /** Topics for the projection, in which `{executionId}` and `{tenantId}` are filled in. */
  readonly subscriptions?: readonly string[];
}
