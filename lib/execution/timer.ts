/** A timer that is running. */
export interface Timer {
  readonly state: string;
  /** Which of the state's timers this is, from 0. */
  readonly index: number;
  /** In milliseconds. */
  readonly delay: number;
  /** When it is due, in milliseconds since 1970. */
  readonly deadline: number;
}
