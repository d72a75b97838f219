import type { Spec, StateSpec } from '../spec';

export function isHistory({ type }: StateSpec): boolean {
  return type === 'history' || type === 'deepHistory';
}

/** The states of a spec under check, by parent. It copes with unknown parents and with cycles. */
export class StateTree {
  readonly states: ReadonlyMap<string, StateSpec>;
  private readonly children = new Map<string, string[]>();

  constructor(spec: Spec) {
    this.states = new Map(Object.entries(spec.states ?? {}));
    for (const [name, state] of this.states) {
      if (state.parent === undefined || isHistory(state)) continue;
      const siblings = this.children.get(state.parent);
      if (siblings === undefined) this.children.set(state.parent, [name]);
      else siblings.push(name);
    }
  }

  /** Without history states, which are never active. */
  childrenOf(name: string): readonly string[] {
    return this.children.get(name) ?? [];
  }

  /** Innermost first, and at most `limit`. In a cycle, the list ends with the state that closes it. */
  ancestorsOf(name: string, limit: number): string[] {
    const ancestors = new Set<string>();
    let parent = this.states.get(name)?.parent;
    while (parent !== undefined && !ancestors.has(parent) && ancestors.size < limit) {
      ancestors.add(parent);
      parent = this.states.get(parent)?.parent;
    }
    return [...ancestors];
  }
}
