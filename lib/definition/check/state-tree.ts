import type { Spec, StateSpec } from '../spec';
import type { Place } from './place';

const STEPS_PER_ANCESTOR = 5;

export function isHistory({ type }: StateSpec): boolean {
  return type === 'history' || type === 'deepHistory';
}

/** The states of a spec under check, by parent. It copes with unknown parents and with cycles. */
export class StateTree {
  readonly states: ReadonlyMap<string, StateSpec>;
  private readonly children = new Map<string, string[]>();
  /** How many ancestors a state has. Those in or under a cycle have no entry. */
  private readonly depths = new Map<string, number>();

  constructor(
    spec: Spec,
    private readonly root: Place,
  ) {
    this.states = new Map(Object.entries(spec.states ?? {}));
    for (const [name, state] of this.states) {
      if (state.parent === undefined || isHistory(state)) continue;
      const siblings = this.children.get(state.parent);
      if (siblings === undefined) this.children.set(state.parent, [name]);
      else siblings.push(name);
    }
    for (const [name, { parent }] of this.states) {
      if (parent === undefined || !this.states.has(parent)) this.depths.set(name, parent === undefined ? 0 : 1);
    }
    // The loop also comes to the entries that it adds.
    for (const [name, depth] of this.depths)
      for (const child of this.childrenOf(name)) this.depths.set(child, depth + 1);
  }

  /** Quickly rules out, for most states, that they are in a cycle or the first to pass `nestingLimit`. */
  mayNestBadly(name: string): boolean {
    const depth = this.depths.get(name);
    return depth === undefined || depth === this.root.context.nestingLimit;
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
    if (ancestors.size > this.root.context.nestingLimit) this.root.spendOnFault(ancestors.size * STEPS_PER_ANCESTOR);
    return [...ancestors];
  }
}
