import { soundSpec } from '../definition/check/sound-spec';
import { methodName } from '../definition/method-name';
import type { WrittenSpec } from '../definition/written-spec';
import { compile } from './compile';
import { CURRENT_STATE, routesOf } from './compile-microstep';
import type { Component } from './component';
import type { Ir } from './ir';

/** The whole IR of a spec: what the engine runs. Throws a `DefinitionError` on a bad spec. */
export function compileSpec(spec: WrittenSpec): Ir {
  return compile(soundSpec(spec).spec);
}

/** The descriptors of every route of a spec, in order. Throws a `DefinitionError` on a bad spec. */
export function componentsFor(spec: WrittenSpec): Component[] {
  const { route, step, states } = compileSpec(spec);
  return [
    route,
    ...routesOf(step).values(),
    ...states.flatMap(({ invoke = [] }) => invoke.map((each) => each.route)),
  ].flat();
}

/**
 * The descriptors of the engine's microstep for a spec, with each state's route and action as a branch of its switch.
 */
export function componentsForEngine(spec: WrittenSpec): Component[] {
  return [...compileSpec(spec).step];
}

/** The spec's `routing`, plus the resolver of the engine's own switch. */
export function engineRouting(spec: WrittenSpec): Record<string, string> {
  const routing = Object.entries(spec.routing ?? {}).map(
    ([name, resolver]) => [name, typeof resolver === 'object' ? methodName(...resolver) : resolver] as const,
  );
  return { ...Object.fromEntries(routing), [CURRENT_STATE]: CURRENT_STATE };
}
