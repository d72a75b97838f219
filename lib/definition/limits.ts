/** The bounds that turn a runaway definition or input into an error. Each is an option of the engine. */
export interface Limits {
  /** How many entries `history`, `trace`, `errors`, `breakpointHits` and `blockedReasons` keep. Default 100. */
  readonly historyLimit: number;
  /** Goto jumps of one packet. Default 1,000,000. */
  readonly jumpLimit: number;
  /** Raised events and eventless transitions within one event. Default 10,000. */
  readonly transitionLimit: number;
  /** Levels of nested routes or states. Default 100. */
  readonly nestingLimit: number;
  /** Bytes of a spec or a checkpoint. Default 10 MB. */
  readonly sizeLimit: number;
  /** Events waiting for one actor. Default 100,000. */
  readonly mailboxLimit: number;
}

export const DEFAULT_LIMITS: Limits = {
  historyLimit: 100,
  jumpLimit: 1_000_000,
  transitionLimit: 10_000,
  nestingLimit: 100,
  sizeLimit: 10_000_000,
  mailboxLimit: 100_000,
};

/** The limits that bear on a spec, for calls that check one without an engine. */
export interface SpecLimits {
  /** Levels of nested routes or states. Default 100. */
  readonly nestingLimit?: number;
  /** Bytes of the spec as JSON. Default 10 MB. */
  readonly sizeLimit?: number;
}
