import { quote } from '../values/describe-value';
import type { StateNode } from './state-node';

/** The states and all their ancestors, without the root. */
export function withAncestors(states: readonly StateNode[]): Set<StateNode> {
  const all = new Set<StateNode>();
  for (const state of states) for (let each = state; each.parent !== undefined; each = each.parent) all.add(each);
  return all;
}

/** Says why states cannot be active together, if they cannot. */
export function clashAmong(states: ReadonlySet<StateNode>): string | undefined {
  const childOf = new Map<StateNode | undefined, StateNode>();
  for (const state of states) {
    if (state.isHistory) return `${quote(state.name)} is a history state, which is never active`;
    const sibling = state.parent?.isParallel ? undefined : childOf.get(state.parent);
    if (sibling !== undefined) return `${quote(sibling.name)} and ${quote(state.name)} cannot be active together`;
    childOf.set(state.parent, state);
  }
  return undefined;
}

/** Says what states lack to be a whole configuration, if anything. */
export function gapIn(states: ReadonlySet<StateNode>, root: StateNode): string | undefined {
  if (states.size === 0 && root.children.length > 0) return 'no state is active';
  for (const { name, children, isParallel } of states) {
    const inactive = children.filter((child) => !states.has(child));
    if (inactive[0] === undefined) continue;
    if (isParallel) return `no state of the region ${quote(inactive[0].name)} is active`;
    if (inactive.length === children.length) return `${quote(name)} has children, and none of them is active`;
  }
  return undefined;
}
