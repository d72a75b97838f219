import type { StateIr } from '../compiler/ir';

/** A state in its tree. The root stands for the whole workflow and is never entered or left. */
export class StateNode {
  readonly name: string;
  /** In declaration order, without history states. */
  readonly children: StateNode[] = [];
  readonly histories: StateNode[] = [];
  parent: StateNode | undefined = undefined;
  initial: StateNode | undefined = undefined;
  /** The position in document order: parents before children, siblings as declared. */
  order = 0;

  constructor(readonly ir: StateIr) {
    this.name = ir.name;
  }

  get isParallel(): boolean {
    return this.ir.type === 'parallel';
  }

  get isFinal(): boolean {
    return this.ir.type === 'final';
  }

  get isHistory(): boolean {
    return this.ir.type === 'history' || this.ir.type === 'deepHistory';
  }

  /** This state and its ancestors, innermost first, the root last. */
  get ancestry(): StateNode[] {
    return [this, ...(this.parent?.ancestry ?? [])];
  }

  /** Whether this is a proper descendant of `ancestor`. */
  isInside(ancestor: StateNode): boolean {
    return this.parent !== undefined && (this.parent === ancestor || this.parent.isInside(ancestor));
  }

  isOrIsInside(ancestor: StateNode): boolean {
    return this === ancestor || this.isInside(ancestor);
  }
}

/** States that are active together. */
export interface ActiveStates {
  /** In document order, with the ancestors of each, but without the root. */
  readonly states: readonly StateNode[];
  readonly leaves: readonly StateNode[];
  /** The name of the first leaf. A flow has none. */
  readonly current: string | null;
  readonly done: boolean;
}

export function inDocumentOrder(states: Iterable<StateNode>): StateNode[] {
  return [...states].sort((a, b) => a.order - b.order);
}
