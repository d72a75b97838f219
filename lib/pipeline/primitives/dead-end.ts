import { Station } from '../route-node';
import type { Token } from '../token';

/** Drops the packet. */
export class DeadEndStation extends Station {
  override get keepsOrder(): boolean {
    return false;
  }

  call(): undefined {
    return undefined;
  }

  settle(token: Token): void {
    token.state = 'dropped';
  }
}
