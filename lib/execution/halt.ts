import type { InvocationError } from './invocation';

/** Why an execution takes no more events, though it has reached no final state. A durable flow completes or fails. */
export type Halt =
  | { readonly reason: 'start_failed' | 'completed' }
  | { readonly reason: 'failed'; readonly error: InvocationError }
  | { readonly reason: 'cancelled'; readonly message: string };
