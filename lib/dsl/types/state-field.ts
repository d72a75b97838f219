/** Reads and writes a model's state, where that is not simply in a field. Both must be synchronous. */
export interface StateAccessors<Model = object, State = unknown> {
  /** Gives a state, a list of them for parallel regions, or nothing for a model that has no state yet. */
  get(model: Model): string | readonly string[] | null | undefined;
  /** With parallel regions, `state` may be a list. */
  set(model: Model, state: State): void;
}
