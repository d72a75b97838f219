import type { StateNode } from './state-node';

/** What a history state has recorded, if anything. */
export type HistoryLookup = (history: StateNode) => readonly StateNode[] | undefined;

/** Replaces each history state by what it remembers, else by its default, else by the way its parent starts. */
export function effectiveTargets(targets: readonly StateNode[], historyOf: HistoryLookup): StateNode[] {
  return targets.flatMap((target) => {
    if (!target.isHistory) return [target];
    const parent = target.parent as StateNode;
    const initial = target.initial ?? parent.initial;
    return historyOf(target) ?? (initial === undefined ? parent.children : effectiveTargets([initial], historyOf));
  });
}

/** The states below `domain` that make `targets` active: their ancestors, their defaults, and all sibling regions. */
export function entrySet(domain: StateNode, targets: readonly StateNode[], historyOf: HistoryLookup): Set<StateNode> {
  const entering = new Set<StateNode>();

  function reach(within: StateNode, ends: readonly StateNode[]): void {
    for (const end of effectiveTargets(ends, historyOf)) {
      for (const state of end.ancestry) if (state.isInside(within)) entering.add(state);
    }
  }

  function complete(state: StateNode): void {
    if (state.isParallel) reach(state, state.children);
    else if (state.initial && !state.children.some((child) => entering.has(child))) reach(state, [state.initial]);
    for (const child of state.children) if (entering.has(child)) complete(child);
  }

  reach(domain, targets);
  complete(domain);
  return entering;
}
