import type { Station } from '../route-node';
import type { Token } from '../token';
import { ResolverStation } from './resolver';

/** Lets a packet leave now when its resolver says true. */
export class DoneStation extends ResolverStation {
  /** The way out, through the `unplug` of each plug that this lies in. */
  exit: Station | undefined = undefined;

  override get successors(): readonly (Station | undefined)[] {
    return [this.next, this.exit];
  }

  settle(token: Token, result: unknown): void {
    token.at = result ? this.exit : this.next;
  }
}
