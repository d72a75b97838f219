/** Why an execution takes no more events, though it has reached no final state. */
export interface Halt {
  readonly reason: 'start_failed';
}
