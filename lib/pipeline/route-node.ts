import type { Component } from '../compiler/component';
import type { Run } from './run';
import type { Token } from './token';

/** A place in a linked route where a packet is handled. Primitives with no code only shape the links between them. */
export abstract class Station {
  /** The position in the route. */
  index = 0;
  /** Whether a goto can bring a packet here more than once. */
  inLoop = false;

  constructor(
    readonly component: Component,
    /** `undefined`: the packet leaves the route as a result. */
    readonly next: Station | undefined,
  ) {}

  /** What messages call this, such as `stage`. */
  get role(): string {
    return this.component.type;
  }

  /** Where a packet can go from here. */
  get successors(): readonly (Station | undefined)[] {
    return [this.next];
  }

  /** Whether, in an ordered run, a packet must wait here for all earlier packets that could still come by. */
  get keepsOrder(): boolean {
    // In a loop any earlier packet could come by again, so waiting would leave one packet in hand at a time.
    return this.component.count === 1 && !this.inLoop;
  }

  /** Runs the user's code. May throw, or give a promise. */
  abstract call(token: Token, run: Run): unknown;

  /** Moves the token on, given what the code returned. May throw. */
  abstract settle(token: Token, result: unknown, run: Run): void;
}
