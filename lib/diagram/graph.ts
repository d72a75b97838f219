/** What a node stands for. Each printer picks a shape for it. */
export type NodeKind =
  | 'start'
  | 'end'
  | 'fork'
  | 'state'
  | 'final'
  | 'history'
  | 'any'
  | 'note'
  | 'stage'
  | 'composer'
  | 'decision'
  | 'label'
  | 'done'
  | 'deadEnd'
  | 'flow'
  | 'tbd';

type GroupKind = 'compound' | 'parallel' | 'region' | 'route' | 'plug';

/** `automatic` needs no event from outside; `link` ties a state to its route and is not a transition. */
export type EdgeKind = 'plain' | 'automatic' | 'link';

interface Box {
  /** Made up, so that a user's name is only ever printed as text. */
  readonly id: string;
  readonly parent: Group | undefined;
  readonly title: string;
  readonly details: string[];
  isActive: boolean;
  /** For a state, or a component that a stored packet can stand at: its `id` in the image. It needs no escaping. */
  anchor?: string;
}

export interface Node extends Box {
  readonly kind: NodeKind;
}

/** Never empty. */
export interface Group extends Box {
  readonly kind: GroupKind;
  readonly members: Element[];
}

export type Element = Node | Group;

/** Never joins a group to itself or to what it holds, which neither Graphviz nor Mermaid can draw. */
export interface Edge {
  readonly from: Element;
  readonly to: Element;
  readonly kind: EdgeKind;
  readonly labels: string[];
}

/** A diagram in no particular language. */
export class Graph {
  readonly members: Element[] = [];
  private readonly edgesByEnds = new Map<string, Edge>();
  private size = 0;

  constructor(readonly title: string) {}

  get edges(): Edge[] {
    return [...this.edgesByEnds.values()];
  }

  node(parent: Group | undefined, kind: NodeKind, title = '', details: string[] = []): Node {
    return this.add({ id: `n${this.size++}`, parent, kind, title, details, isActive: false });
  }

  group(parent: Group | undefined, kind: GroupKind, title: string, details: string[] = []): Group {
    return this.add({ id: `g${this.size++}`, parent, kind, title, details, isActive: false, members: [] });
  }

  /** Edges of one kind between the same ends share an arrow, with a line of text each. */
  connect(from: Element, to: Element, label = '', kind: EdgeKind = 'plain'): void {
    const key = `${from.id} ${to.id} ${kind}`;
    const edge = this.edgesByEnds.get(key) ?? { from, to, kind, labels: [] };
    this.edgesByEnds.set(key, edge);
    if (label !== '' && !edge.labels.includes(label)) edge.labels.push(label);
  }

  private add<E extends Element>(element: E): E {
    (element.parent ?? this).members.push(element);
    return element;
  }
}

export function isGroup(element: Element): element is Group {
  return 'members' in element;
}

/** Whether `inner` is the group `outer` or lies in it, at any depth. */
export function encloses(outer: Element, inner: Element | undefined): boolean {
  return isGroup(outer) && inner !== undefined && (inner === outer || encloses(outer, inner.parent));
}
