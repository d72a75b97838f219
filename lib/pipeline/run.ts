import { AbortScope } from '../async/abort-scope';
import { isThenable } from '../async/maybe-promise';
import type { WorkflowError } from '../errors/workflow-error';
import { handlerFailed, unexpectedPromise } from '../handler/handler';
import { Failure, Wait } from '../handler/outcomes';
import { Intake } from './admission';
import type { EndOfComponent, Host } from './host';
import type { LinkedRoute } from './link-route';
import type { Holding } from './primitives/composer';
import type { Station } from './route-node';
import type { Source } from './source';
import type { Token } from './token';

/** How many packets one scan may drop while working ahead, so that a filter on an endless input holds up no result. */
const DROPS_AHEAD = 4096;

/** What one run knows of one station. */
class Desk {
  busy = 0;
  hasAwaited = false;
  /** The number of the last scan in which an earlier token could still reach the station. */
  reachedIn = -1;
  step: unknown = undefined;
}

/**
 * One call, stream or state's route in progress.
 *
 * Its tokens stand in one list, in the order in which a run of one packet at a time would finish them: a fan-out takes
 * its parent's place. A scan moves each token as far as it can go, earliest first. An ordered run lets a token into a
 * station only when no earlier token can still get there, and out only from the front, so however handlers overlap,
 * composers and the reader see what that simple run would show them.
 */
export class Run {
  readonly signals: AbortScope;
  readonly holdings: (Holding | undefined)[] = [];
  lastJumps: Set<string> | undefined = undefined;
  /** Whether a failed packet ends the run, so that nothing after it should start. */
  failureEnds = true;
  /** Set by `stop`, after which no handler starts. */
  isStopped = false;
  /** Called when a promise has settled, and a `poll` may now give something. */
  onWake: (() => void) | undefined = undefined;

  private readonly intake: Intake;
  private readonly desks: (Desk | undefined)[] = [];
  private head: Token | undefined = undefined;
  private scans = 0;
  /** How far to work ahead of the reader. It is 0 until a handler awaits, so a synchronous route reads nothing early. */
  private window = 0;
  private isPausing = false;

  constructor(
    readonly route: LinkedRoute,
    readonly host: Host,
    source: Source,
    private readonly ordered: boolean,
  ) {
    this.signals = new AbortScope(host);
    this.intake = new Intake(this, source);
  }

  /** After a `poll` that gave nothing: whether nothing more will come. */
  get isOver(): boolean {
    return this.head === undefined && !this.intake.isReading;
  }

  /** Does all the work that can be done now. If `wanted`, gives the next finished token, should there be one. */
  poll(wanted: boolean): Token | undefined {
    let finished: Token | undefined;
    let previous: Token | undefined;
    let token = this.head;
    let ahead = 0;
    let drops = 0;
    this.scans++;

    while (!this.isStopped && ahead < this.window + (wanted && finished === undefined ? 1 : 0)) {
      const isAwaited = wanted && finished === undefined;
      if (token === undefined && drops > DROPS_AHEAD && (previous !== undefined || !isAwaited)) {
        if (isAwaited) this.pause();
        break;
      }
      token ??= this.intake.admit(previous === undefined);
      if (token === undefined) break;
      if (token.state === 'fanning') token = token.hatch();
      this.link(previous, token);
      this.advance(token);

      const { state } = token;
      if (state === 'fanning') continue;
      const isResting = state === 'ready' || state === 'running';
      // A failure of the input overtakes nothing, or packets already read would be lost.
      const leaves = !isResting && isAwaited && (previous === undefined || (!this.ordered && state !== 'broken'));
      if (state === 'dropped' || leaves) {
        if (state === 'dropped') drops++;
        else finished = token;
        this.link(previous, token.next);
      } else {
        if (isResting) this.markWayOf(token);
        previous = token;
        ahead++;
      }
      if (state === 'broken' || state === 'waiting' || (state === 'failed' && this.failureEnds)) break;
      token = token.next;
    }
    return finished;
  }

  /** Abandons what is in hand: `step.signal` aborts, and results that still come in are ignored. */
  stop(reason?: unknown): void {
    this.isStopped = true;
    this.head = undefined;
    this.signals.abort(reason);
  }

  wake(): void {
    if (!this.isStopped) this.onWake?.();
  }

  stepAt(station: Station): unknown {
    return (this.deskOf(station).step ??= this.host.stepFor(station.component, this.signals));
  }

  /** Whether a token that this scan has passed is in the station or can still get to it. */
  mayStillReach(station: Station): boolean {
    const desk = this.deskOf(station);
    return desk.busy > 0 || desk.reachedIn === this.scans;
  }

  /** Goes on working ahead once the packets in hand have had a chance to finish. */
  private pause(): void {
    if (this.isPausing) return;
    this.isPausing = true;
    setImmediate(() => {
      this.isPausing = false;
      this.wake();
    });
  }

  private link(previous: Token | undefined, token: Token | undefined): void {
    if (previous === undefined) this.head = token;
    else previous.next = token;
  }

  private deskOf(station: Station): Desk {
    return (this.desks[station.index] ??= new Desk());
  }

  private advance(token: Token): void {
    while (token.state === 'ready' && !this.isStopped) {
      const station = token.at;
      if (station === undefined) {
        token.state = 'out';
        return;
      }
      const desk = this.deskOf(station);
      if (desk.busy > 0 && desk.busy >= station.component.count) return;
      if (desk.reachedIn === this.scans && this.ordered && station.keepsOrder) return;

      const end = this.host.observe(station.component);
      try {
        const result = station.call(token, this);
        if (isThenable(result)) this.await(token, station, result, end);
        else this.settle(token, station, result, end);
      } catch (thrown) {
        this.fail(token, station, thrown, end);
      }
    }
  }

  private settle(token: Token, station: Station, result: unknown, end: EndOfComponent | undefined): void {
    if (result instanceof Failure) return this.fail(token, station, result, end);
    if (!(result instanceof Wait)) station.settle(token, result, this);
    else if (this.host.mayWait) token.end('waiting', result);
    else throw new Error('it returned wait(), and only an execution can wait. Drive the flow with handleEvent.');
    end?.();
  }

  private fail(token: Token, { role, component }: Station, thrown: unknown, end: EndOfComponent | undefined): void {
    this.failWith(token, handlerFailed(role, component.name, thrown, { packet: token.packet }), end);
  }

  private failWith(token: Token, error: WorkflowError, end: EndOfComponent | undefined): void {
    token.end('failed', error);
    end?.(error);
  }

  private await(token: Token, station: Station, result: PromiseLike<unknown>, end: EndOfComponent | undefined): void {
    if (this.host.sync)
      return this.failWith(token, unexpectedPromise(station.role, station.component.name, result), end);
    const desk = this.deskOf(station);
    // Twice the count, so that packets which finished behind a slow one do not leave the station idle.
    if (!desk.hasAwaited) this.window += 2 * station.component.count;
    desk.hasAwaited = true;
    desk.busy++;
    token.state = 'running';

    const finish = (outcome: unknown, threw: boolean): void => {
      desk.busy--;
      token.state = 'ready';
      try {
        if (threw) throw outcome;
        this.settle(token, station, outcome, end);
      } catch (thrown) {
        this.fail(token, station, thrown, end);
      }
      this.wake();
    };
    Promise.resolve(result).then(
      (value) => finish(value, false),
      (thrown: unknown) => finish(thrown, true),
    );
  }

  private markWayOf({ at, state }: Token): void {
    const open = state === 'running' ? [...(at as Station).successors] : [at];
    while (open.length > 0) {
      const station = open.pop();
      if (station === undefined || this.deskOf(station).reachedIn === this.scans) continue;
      this.deskOf(station).reachedIn = this.scans;
      open.push(...station.successors);
    }
  }
}
