import { encloses, isGroup, type Edge, type Element, type Graph, type Node } from './graph';

export type Side = 'top' | 'bottom';

/** An edge, seen as one between the two siblings that hold its ends. */
interface Exit {
  readonly edge: Edge;
  readonly target: Element;
}

/**
 * What lies above what, walking from the start. The layout engines rank nodes and know little of groups: left to
 * themselves they may put the start at the bottom, or a state beside the group that it follows.
 */
export class Ranking {
  private readonly backEdges = new Set<Edge>();
  /** The elements that have a sibling beyond them on that side. */
  private readonly covered = { top: new Set<Element>(), bottom: new Set<Element>() };

  constructor(graph: Graph) {
    const exits = new Map<Element, Exit[]>();
    for (const edge of graph.edges) {
      const source = outermost(edge.from, edge.to);
      const known = exits.get(source) ?? [];
      known.push({ edge, target: outermost(edge.to, edge.from) });
      exits.set(source, known);
    }

    const isOnPath = new Map<Element, boolean>();
    const starts = [...exits.keys()].filter(({ kind }) => kind === 'start');
    for (const root of [...starts, ...exits.keys()]) {
      // No recursion: a route may be thousands of components long.
      const path = [root];
      for (let element = path.at(-1); element !== undefined; element = path.at(-1)) {
        const exit = exits.get(element)?.shift();
        isOnPath.set(element, exit !== undefined);
        if (exit === undefined) path.pop();
        else if (exit.target !== element) {
          const isBack = isOnPath.get(exit.target) === true;
          if (isBack) this.backEdges.add(exit.edge);
          this.covered.bottom.add(isBack ? exit.target : element);
          this.covered.top.add(isBack ? element : exit.target);
          if (!isOnPath.has(exit.target)) path.push(exit.target);
        }
      }
    }
  }

  /** Whether the edge closes a cycle, and so points up. */
  isBack(edge: Edge): boolean {
    return this.backEdges.has(edge);
  }

  /** The nodes at one side of a group. */
  nodesAtSide(element: Element, side: Side): Node[] {
    if (!isGroup(element)) return [element];
    const outer = element.members.filter((member) => !this.covered[side].has(member));
    return outer.flatMap((member) => this.nodesAtSide(member, side));
  }
}

/** The largest group around `element` that does not hold `other`; failing that, the element itself. */
function outermost(element: Element, other: Element): Element {
  const { parent } = element;
  return parent === undefined || encloses(parent, other) ? element : outermost(parent, other);
}
