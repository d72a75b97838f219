import { listOf, type OneOrMany } from '../values/one-or-many';
import { primitivesOf, type ComponentSpec, type Primitive, type Route } from './route';
import type { InvokeSpec, MoveSpec, Spec, StateSpec } from './spec';

type WrittenPrimitive =
  | Exclude<Primitive, { readonly 0: 'switch' | 'plug_with' }>
  | readonly ['composer', string]
  | readonly ['switch', string, Readonly<Record<string, WrittenRoute>>, ComponentSpec?]
  | readonly ['plug_with', string, WrittenRoute, ComponentSpec?];

type WrittenRoute = WrittenPrimitive | readonly WrittenPrimitive[];

/** A state that may hold its children and its transitions. */
export interface WrittenState extends Omit<StateSpec, 'route' | 'invoke'> {
  /** Its children. No two states of a workflow have the same name. */
  readonly states?: Readonly<Record<string, WrittenState>>;
  /** By event name: a target, a transition, or a list of them that is tried in order. */
  readonly on?: Readonly<Record<string, OneOrMany<string | MoveSpec>>>;
  readonly route?: WrittenRoute;
  readonly invoke?: OneOrMany<Omit<InvokeSpec, 'route'> & { readonly route: WrittenRoute }>;
}

/**
 * A spec as you may write it: nested, and with short forms. It is read into a flat {@link Spec}.
 *
 * @example
 * const door: WrittenSpec = {
 *   id: 'door',
 *   profile: 'fsm',
 *   initialState: 'closed',
 *   states: {
 *     closed: { initial: 'locked', states: { locked: { on: { turn: 'free' } }, free: { on: { push: 'open' } } } },
 *     open: { on: { push: { to: 'closed', unless: 'isBlocked' } } },
 *   },
 * };
 */
export interface WrittenSpec extends Omit<Spec, 'states' | 'route' | 'routing'> {
  readonly states?: Readonly<Record<string, WrittenState>>;
  /** The only states that are modifiable, with the states inside them. */
  readonly modifiableStates?: readonly string[];
  /** Flows only. */
  readonly route?: WrittenRoute;
  /** From the name of a switch, goto or done to its resolver: a token, or a token and a method of what it holds. */
  readonly routing?: Readonly<Record<string, string | readonly [token: string, method: string]>>;
}

/** Whether a spec has any pipeline: a flow's route, a state's, or an invoked one. */
export function hasRoutes(spec: WrittenSpec): boolean {
  // A set, whose loop also comes to what it adds, and ends even if a state contains itself.
  const owners = new Set<Pick<WrittenState, 'route' | 'invoke' | 'states'>>([spec]);
  for (const { route, invoke, states } of owners) {
    if (primitivesOf(route as Route).length > 0) return true;
    for (const inner of [...listOf(invoke), ...Object.values(states ?? {})]) owners.add(inner);
  }
  return false;
}
