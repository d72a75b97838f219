import type { LinkedRoute } from './link-route';
import { Token, type RouteNode, type RunContext } from './route-node';
import { END, Later, type Source } from './source';

/** What admission needs from its run. */
interface AdmittingRun extends RunContext {
  readonly route: LinkedRoute;
  mayStillReach(node: RouteNode): boolean;
  wake(): void;
}

/** Brings packets into a run: those of the source, and after its end, those that composers still hold. */
export class Admission {
  private state: 'open' | 'reading' | 'ended' = 'open';
  private arrived: Token | undefined = undefined;

  constructor(
    private readonly run: AdmittingRun,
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
    // In a loop, a flushed packet can come back to any composer, so a flush waits until the run is empty.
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
    if (packet === END) return undefined;
    const token = new Token(packet, this.run.route.start, undefined, 0);
    token.isFirst = true;
    return token;
  }

  private tokenForFailure(thrown: unknown): Token {
    this.state = 'ended';
    const token = new Token(undefined, undefined, undefined, 0);
    token.end('inputFailed', thrown);
    return token;
  }

  private flush(): Token | undefined {
    const { run } = this;
    const { composers } = run.route;
    for (const composer of composers) {
      if (composer.flush === undefined) continue;
      if (run.mayStillReach(composer)) return undefined;
      const state = composer.stateIn(run);
      const isFirst = !state.wasFlushed;
      state.wasFlushed = true;
      if (!state.needsFlush && (!isFirst || composer.flush.isPlugged)) continue;
      state.needsFlush = false;
      const token = new Token(undefined, composer.flush, state.plugs, state.jumps);
      [token.origin, token.serial, token.isFirst] = [composer.name, state.given, state.holdsFirst];
      return token;
    }
    return undefined;
  }
}
