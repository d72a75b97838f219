import { isPrimitive, primitivesOf, type Primitive, type Route } from '../../definition/route';
import type { Spec, StateSpec } from '../../definition/spec';
import type { Keys } from '../../errors/problem';
import { listOf } from '../../values/one-or-many';

/** A primitive, with where it is listed. */
export interface ListedPrimitive {
  readonly primitive: Primitive;
  readonly keys: Keys;
  /** The branches of a switch, or the body of a plug. */
  readonly bodies: readonly (readonly ListedPrimitive[])[];
}

/** The flow's route, or those that the states have and invoke. */
export function routesIn(spec: Spec, isClass: boolean): ListedPrimitive[][] {
  const ofStates = Object.entries(spec.states ?? {}).flatMap(([name, state]) => [
    listRoute(state.route, ['states', name, 'route'], isClass),
    ...invocationsOf(name, state, isClass).map(({ route }) => route),
  ]);
  return [listRoute(spec.route, ['route'], isClass), ...ofStates];
}

/** A state's invocations in order, each with where it is written. */
export function invocationsOf(
  name: string,
  { invoke }: StateSpec,
  isClass: boolean,
): { keys: Keys; route: ListedPrimitive[] }[] {
  return listOf(invoke).map(({ route }, index) => {
    const keys = ['states', name, 'invoke', ...(Array.isArray(invoke) ? [index] : [])];
    return { keys, route: listRoute(route, [...keys, 'route'], isClass) };
  });
}

/** In a class, a body is listed in the decorator of its switch or plug. */
function listRoute(route: Route | undefined, at: Keys, isClass: boolean): ListedPrimitive[] {
  return primitivesOf(route).map((primitive, index) => {
    const keys = isPrimitive(route) ? at : [...at, index];
    const inside: Keys = isClass ? ['members', primitive[1]] : [...keys, 2];
    const branches = primitive[0] === 'switch' ? Object.entries(primitive[2]) : [];
    const bodies =
      primitive[0] === 'plug_with'
        ? [listRoute(primitive[2], isClass ? [...inside, 'route'] : inside, isClass)]
        : branches.map(([key, body]) => listRoute(body, [...inside, key], isClass));
    return { primitive, keys, bodies };
  });
}

export function allPrimitives(route: readonly ListedPrimitive[]): ListedPrimitive[] {
  return route.flatMap((listed) => [listed, ...listed.bodies.flatMap(allPrimitives)]);
}
