import type { InvocationError } from './invocation';

/** The execution whose route started this one as its child. Both are of one tenant. */
export interface Parent {
  /** The workflow's id. */
  readonly workflow: string;
  readonly executionId: string;
}

/** All that a child keeps of its parent. */
export interface ParentLink extends Parent {
  /** How many ancestors the child has. */
  readonly depth: number;
  /** The id of the invocation that waits for the child. */
  readonly invocation: string;
  /** On a runner: which of that invocation's children this is. */
  readonly place?: number;
}

/** What a parent hears of a child: its last context or its flow's result, or why there is none. */
export interface ChildEnd {
  readonly packet?: unknown;
  readonly error?: Omit<InvocationError, 'component'>;
  /** The child never came to be, so there is nothing to compensate. */
  readonly isUnstarted?: true;
}
