import type { Spec } from '../definition/spec';
import { compileRoute } from './compile-route';
import type { Component } from './component';

export const CURRENT_STATE = '__current_state__';

/** The names of the engine's own components. */
export type PhaseName = 'contextMerge' | typeof CURRENT_STATE | 'advance' | 'entryAction' | 'breakpoint' | 'projection';

/**
 * What the engine does with one event, as a pipeline. A flow has no states, so its route runs in place of the switch.
 */
export function compileMicrostep(spec: Spec): Component[] {
  const branches = Object.entries(spec.states ?? {}).map(([name, state]) => {
    return [name, [...compileRoute(state.route, name, spec.routing), stage('action', name)]] as const;
  });
  return [
    stage('contextMerge'),
    { ...stage(CURRENT_STATE), type: 'switch', resolver: CURRENT_STATE, branches: Object.fromEntries(branches) },
    stage('advance'),
    stage('entryAction'),
    stage('breakpoint'),
    stage('projection'),
  ];
}

/** The route of each state, read back from the compiled microstep. */
export function routesOf(microstep: readonly Component[]): Map<string, readonly Component[]> {
  const branches = microstep.find(({ name }) => name === CURRENT_STATE)?.branches ?? {};
  return new Map(Object.entries(branches).map(([state, branch]) => [state, branch.slice(0, -1)]));
}

function stage(name: PhaseName | 'action', state: string | null = null): Component {
  return { type: 'stage', name, state, count: 1, opts: {} };
}
