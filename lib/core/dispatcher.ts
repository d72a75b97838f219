import type { Pending } from '../async/maybe-promise';

/** What a handler has asked to be done to another execution, in the commit of its event or stage. */
export interface Request {
  /** Once that has been committed: reports what came of it. */
  announce(): Pending;
}

/** Who asks. */
export interface Sender {
  readonly tenantId: string;
  /** The id for an execution that is started with none. */
  newId(): string;
}

/** Turns `step.enqueue` and `step.start` into requests, and throws on bad arguments. Only a runner has one. */
export interface Dispatcher {
  enqueue(sender: Sender, definition: unknown, executionId: unknown, event: unknown, payload: unknown): Request;
  start(sender: Sender, definition: unknown, options: unknown): Request & { readonly executionId: string };
}
