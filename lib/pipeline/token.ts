import type { Station } from './route-node';

/** The packets as they were before each plug that a token is inside, innermost first. */
export interface PlugFrame {
  readonly before: unknown;
  readonly outer: PlugFrame | undefined;
}

/**
 * - `ready`: about to enter its station. `running`: its station's handler has returned a promise.
 * - `fanning`: stands for the packets in `brood` that have no token yet.
 * - `out`, `failed`, `waiting`: over, with `packet` holding the result, the error or the `wait`.
 * - `broken`: the input itself failed, with `packet` holding what it threw.
 */
type TokenState = 'ready' | 'running' | 'fanning' | 'out' | 'dropped' | 'failed' | 'waiting' | 'broken';

/** One packet on its way through a route. */
export class Token {
  state: TokenState = 'ready';
  /** The next token in the order in which a run of one packet at a time would meet them. */
  next: Token | undefined = undefined;
  brood: readonly unknown[] | undefined = undefined;
  hatched = 0;

  constructor(
    public packet: unknown,
    public at: Station | undefined,
    public plugs: PlugFrame | undefined,
    public jumps: number,
  ) {}

  /** Makes this token stand for `packets`. They get tokens one at a time, so a large fan-out costs no memory. */
  become(packets: readonly unknown[]): void {
    if (packets.length === 0) this.state = 'dropped';
    else if (packets.length === 1) this.packet = packets[0];
    else [this.state, this.brood, this.hatched] = ['fanning', packets.slice(), 0];
  }

  /** Gives a token for the next packet of the brood, linked before this one. The last packet takes this token. */
  hatch(): Token {
    const brood = this.brood as readonly unknown[];
    const packet = brood[this.hatched++];
    if (this.hatched === brood.length) {
      [this.state, this.packet, this.brood] = ['ready', packet, undefined];
      return this;
    }
    const child = new Token(packet, this.at, this.plugs, this.jumps);
    child.next = this;
    return child;
  }

  end(state: 'failed' | 'waiting' | 'broken', outcome: unknown): void {
    this.state = state;
    this.packet = outcome;
  }
}
