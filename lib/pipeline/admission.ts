import type { Run } from './run';
import { END, Later, type Source } from './source';
import { Token } from './token';

/** Brings packets into a run: those of the source, and after its end, those that composers still hold. */
export class Intake {
  private state: 'open' | 'reading' | 'ended' = 'open';
  private arrived: Token | undefined = undefined;
  /** How many composers, in route order, have had the flush that each gets even if no packet reached it. */
  private firstFlushes = 0;

  constructor(
    private readonly run: Run,
    private readonly source: Source,
  ) {}

  get isReading(): boolean {
    return this.state === 'reading';
  }

  /** The next token, if one can come in now. */
  admit(isRunEmpty: boolean): Token | undefined {
    const { arrived } = this;
    if (arrived !== undefined) {
      this.arrived = undefined;
      return arrived;
    }
    if (this.state === 'open') {
      const token = this.read();
      if (token !== undefined) return token;
    }
    // In a loop, a flushed packet can come back to any composer, so all before it must be through.
    return this.state === 'ended' && (isRunEmpty || !this.run.route.hasLoop) ? this.flush() : undefined;
  }

  private read(): Token | undefined {
    try {
      const packet = this.source.read();
      if (!(packet instanceof Later)) return this.tokenFor(packet);
      this.await(packet);
      return undefined;
    } catch (thrown) {
      return this.tokenForFailure(thrown);
    }
  }

  private await({ arrival }: Later): void {
    this.state = 'reading';
    arrival.then(
      (packet) => this.arrive(this.tokenFor(packet)),
      (thrown: unknown) => this.arrive(this.tokenForFailure(thrown)),
    );
  }

  private arrive(token: Token | undefined): void {
    this.arrived = token;
    this.run.wake();
  }

  private tokenFor(packet: unknown): Token | undefined {
    this.state = packet === END ? 'ended' : 'open';
    return packet === END ? undefined : new Token(packet, this.run.route.start, undefined, 0);
  }

  private tokenForFailure(thrown: unknown): Token {
    this.state = 'ended';
    const token = new Token(undefined, undefined, undefined, 0);
    token.end('broken', thrown);
    return token;
  }

  private flush(): Token | undefined {
    const { run } = this;
    const { composers } = run.route;
    for (const [index, composer] of composers.entries()) {
      if (composer.flush === undefined) continue;
      if (run.mayStillReach(composer)) return undefined;
      const holding = composer.holdingIn(run);
      const isFirst = index >= this.firstFlushes;
      if (isFirst) this.firstFlushes = index + 1;
      if (!holding.due && (!isFirst || composer.flush.isPlugged)) continue;
      holding.due = false;
      return new Token(undefined, composer.flush, holding.plugs, holding.jumps);
    }
    return undefined;
  }
}
