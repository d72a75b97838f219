import type { TransitionIr } from '../compiler/ir';
import type { Configuration } from './configuration';
import type { StateNode } from './state-node';

/** A transition as one active leaf finds it. */
export interface Candidate {
  readonly transition: TransitionIr;
  /** The root, for a transition from any state. */
  readonly source: StateNode;
  readonly leaf: StateNode;
}

/**
 * For each active leaf, the transitions that it would try, in order: the innermost source first, and then as declared.
 * One from any state has no depth, so it keeps its place in the list: after all before it, and before all after it.
 */
export function candidatesFor(configuration: Configuration, transitions: readonly TransitionIr[]): Candidate[][] {
  const { root } = configuration.chart;
  if (configuration.done) return [];
  const leaves = configuration.leaves.length > 0 ? configuration.leaves : [root];

  return leaves.map((leaf) => {
    const line = leaf.ancestry.slice(0, -1);
    const ordered: Candidate[] = [];
    let segment: Candidate[] = [];
    const closeSegment = (): void => {
      ordered.push(...segment.sort((a, b) => b.source.order - a.source.order));
      segment = [];
    };
    for (const transition of transitions) {
      if (transition.from.length === 0) {
        closeSegment();
        ordered.push({ transition, source: root, leaf });
      } else {
        const source = line.find(({ name }) => transition.from.includes(name));
        if (source !== undefined) segment.push({ transition, source, leaf });
      }
    }
    closeSegment();
    return ordered;
  });
}
