import { isPrimitive, primitivesOf, type Primitive, type Route } from '../../definition/route';
import type { Spec } from '../../definition/spec';
import type { Keys } from '../../errors/problem';

/** A primitive, with where it is listed. */
export interface ListedPrimitive {
  readonly primitive: Primitive;
  readonly keys: Keys;
  /** The branches of a switch, or the body of a plug. */
  readonly bodies: readonly (readonly ListedPrimitive[])[];
}

/** The flow's route, or those of the states. In a class, a body is listed in the decorator of its switch or plug. */
export function routesIn(spec: Spec, isClass: boolean): ListedPrimitive[][] {
  const read = (route: Route | undefined, at: Keys): ListedPrimitive[] =>
    primitivesOf(route).map((primitive, index) => {
      const keys = isPrimitive(route) ? at : [...at, index];
      const inside: Keys = isClass ? ['members', primitive[1]] : [...keys, 2];
      const branches = primitive[0] === 'switch' ? Object.entries(primitive[2]) : [];
      const bodies =
        primitive[0] === 'plug_with'
          ? [read(primitive[2], isClass ? [...inside, 'route'] : inside)]
          : branches.map(([key, body]) => read(body, [...inside, key]));
      return { primitive, keys, bodies };
    });
  const ofStates = Object.entries(spec.states ?? {}).map(([name, { route }]) => read(route, ['states', name, 'route']));
  return [read(spec.route, ['route']), ...ofStates];
}

export function allPrimitives(route: readonly ListedPrimitive[]): ListedPrimitive[] {
  return route.flatMap((listed) => [listed, ...listed.bodies.flatMap(allPrimitives)]);
}
