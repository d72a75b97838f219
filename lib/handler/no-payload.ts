/**
 * The payload class of a step or an event that takes no input. Any field is refused by name.
 *
 * @example
 * ```ts
 * @State({ payload: NoPayload, action: 'underwrite' }) review!: State;
 * ```
 */
export class NoPayload {}
