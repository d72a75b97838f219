import type { Spec } from '../../definition/spec';
import { quote } from '../../values/describe-value';
import { getOwn } from '../../values/plain-object';
import type { RouteStep } from './route-primitives';
import { warning, type Warning } from './warning';

/** The first step of each stretch of a route that no packet gets to, in order or by a goto. */
export function unreachableSteps(route: readonly RouteStep[], { routing }: Spec): Warning[] {
  const jumpedTo = new Set<string>();
  let warnings: Warning[] = [];

  /** Gives whether a packet can come out at the end. */
  function walk(steps: readonly RouteStep[], isEntered: boolean): boolean {
    let isLive = isEntered;
    let barrier: string | undefined;
    for (const step of steps) {
      const [type, name] = step.primitive;
      if (type === 'goto_point') {
        isLive ||= jumpedTo.has(name);
        continue;
      }
      if (!isLive && barrier !== undefined) {
        const message = `${quote(name)} never runs: no packet gets past ${quote(barrier)}.`;
        warnings.push(warning('unreachable_step', step.keys, message));
      }
      barrier = isLive ? name : undefined;
      isLive = passes(step, isLive);
    }
    return isLive;
  }

  function passes({ primitive, bodies }: RouteStep, isLive: boolean): boolean {
    switch (primitive[0]) {
      case 'dead_end':
        return false;
      case 'done':
        return isLive && getOwn(routing, primitive[1]) !== undefined;
      case 'goto':
        if (isLive) jumpedTo.add(primitive[2].to);
        return isLive;
      case 'switch':
      case 'plug_with':
        return bodies.map((body) => walk(body, isLive)).includes(true);
      // A flush can give packets though none came in, and an included flow may have one.
      case 'composer':
        return isLive || primitive[2].flush !== undefined;
      case 'from':
        return true;
      default:
        return isLive;
    }
  }

  // A jump back can open a stretch that holds another jump.
  for (let known = -1; known !== jumpedTo.size;) {
    known = jumpedTo.size;
    warnings = [];
    walk(route, true);
  }
  return warnings;
}
