import type { Spec } from '../../definition/spec';
import { quote } from '../../values/describe-value';
import { getOwn } from '../../values/plain-object';
import { allPrimitives, type ListedPrimitive } from './route-primitives';
import { warning, type Warning } from './warning';

/** The first primitive of each part of a route that no packet gets to, in order or by a goto. */
export function unreachablePrimitives(route: readonly ListedPrimitive[], { routing }: Spec): Warning[] {
  const jumpedTo = new Set<string>();
  let warnings: Warning[] = [];

  /** Gives whether a packet can come out at the end. */
  function walk(body: readonly ListedPrimitive[], isEntered: boolean): boolean {
    let isReachable = isEntered;
    let barrier: string | undefined;
    for (const listed of body) {
      const [type, name] = listed.primitive;
      if (type === 'goto_point') {
        isReachable ||= jumpedTo.has(name);
        continue;
      }
      if (!isReachable && barrier !== undefined) {
        const message = `${quote(name)} never runs: no packet gets past ${quote(barrier)}.`;
        warnings.push(warning('unreachable_step', listed.keys, message));
      }
      barrier = isReachable ? name : undefined;
      isReachable = passes(listed, isReachable);
    }
    return isReachable;
  }

  function passes({ primitive, bodies }: ListedPrimitive, isReachable: boolean): boolean {
    switch (primitive[0]) {
      case 'dead_end':
        return false;
      case 'done':
        return isReachable && getOwn(routing, primitive[1]) !== undefined;
      case 'goto':
        if (isReachable) jumpedTo.add(primitive[2].to);
        return isReachable;
      case 'switch':
      case 'plug_with':
        return bodies.map((body) => walk(body, isReachable)).includes(true);
      // A flush can give packets though none came in, and an included flow may have one.
      case 'composer':
        return isReachable || primitive[2].flush !== undefined;
      case 'from':
        return true;
      default:
        return isReachable;
    }
  }

  // A jump back can reach a part that holds another jump.
  for (let known = -1; known !== jumpedTo.size;) {
    known = jumpedTo.size;
    warnings = [];
    walk(route, true);
  }
  return warnings;
}

export function placeholders(route: readonly ListedPrimitive[]): Warning[] {
  return allPrimitives(route)
    .filter(({ primitive }) => primitive[0] === 'tbd')
    .map(({ primitive, keys }) =>
      warning('tbd', keys, `${quote(primitive[1])} is a placeholder (tbd). Replace it with a stage.`),
    );
}
