/** An event that a state has deferred, and that is kept until a state takes it or none defers it. */
export interface DeferredEvent {
  readonly event: string;
  /** As it was sent, secret fields included. */
  readonly payload?: unknown;
  /** The `step.key` that it had when it was sent. It also tells the event from the others. */
  readonly key: string;
  /** When it was deferred. */
  readonly at: number;
}
