import type { AbortScope } from '../async/abort-scope';
import type { Component } from '../compiler/component';
import type { WorkflowError } from '../errors/workflow-error';
import type { ChildEnd } from '../execution/child';
import type { CallId } from '../handler/call-id';
import type { Host } from './host';

/**
 * A place in a linked route where a packet is handled. Labels, `from` and `tbd` get no node: they only affect links.
 */
export abstract class RouteNode {
  /** The position in the route. */
  index = 0;
  /** Unique in the route, and made of names, so that it outlasts most edits of the route. */
  name = '';
  /** Whether a goto can bring a packet here more than once. */
  inLoop = false;
  /** How many plugs are open when a packet gets here. */
  plugDepth = 0;

  constructor(
    readonly component: Component,
    /** `undefined`: the packet leaves the route as a result. */
    readonly next: RouteNode | undefined,
  ) {}

  /** What messages call this, such as `stage`. */
  get role(): string {
    return this.component.type;
  }

  /** The name of the user's code that this calls. */
  get handlerName(): string {
    return this.component.resolver ?? this.component.name;
  }

  /** Where a packet can go from here. */
  get successors(): readonly (RouteNode | undefined)[] {
    return [this.next];
  }

  /** Whether, in an ordered run, a packet must wait here for all earlier packets that could still come by. */
  get keepsOrder(): boolean {
    // In a loop any earlier packet could come by again, so waiting would let only one packet run at a time.
    return this.component.count === 1 && !this.inLoop;
  }

  /** Runs the user's code. May throw, or give a promise. */
  abstract call(token: Token, run: RunContext): unknown;

  /** Moves the token on, given what the code returned. May throw. */
  abstract settle(token: Token, result: unknown, run: RunContext): void;
}

/** What a node needs from the run that calls it. Nodes are shared by all runs, so whatever changes is kept here. */
export interface RunContext {
  readonly host: Host;
  readonly signals: AbortScope;
  readonly supervisor: Supervisor | undefined;
  /** Once this is true, no handler may start. */
  readonly isStopped: boolean;
  /** By the index of the composer's node. */
  readonly composerStates: (ComposerState | undefined)[];
  /** The gotos taken shortly before `jumpLimit`, so that the error can name the loop. */
  recentJumps: Set<string> | undefined;
  /** The `step` argument for the handler that the token is about to enter. */
  stepFor(token: Token): unknown;
  /** Tells this call of a handler from its other calls. Ask once for each call, however often that is tried. */
  callIdOf(token: Token): CallId;
}

/** Watches over each call of a run whose effects matter. `SupervisedRun` says what each of these is for. */
export interface Supervisor {
  /** Aborts once nobody waits for the run's handlers any more. */
  readonly lifetime: AbortScope;
  onCall(token: Token): void;
  /** Runs one try of a stage, by calling `tryOnce` if and when the time is right. Gives the try's outcome. */
  runTry(token: Token, tryOnce: () => Try): unknown;
  /** Starts the token's child, unless it has one, and waits for its end. */
  runChild(token: Token): Promise<ChildEnd>;
  onRetry(token: Token, thrown: unknown): void;
  /** The token waits until its `tries.retryAt`. */
  onPause(token: Token): void;
  onSettle(token: Token, node: RouteNode): void;
  onFail(token: Token, error: WorkflowError): void;
}

/** One try of a stage: the step that it was given, and its result or a native promise of it. */
export interface Try {
  readonly step: unknown;
  readonly outcome: unknown;
}

/** The tries of one call of a stage. */
export interface Tries {
  readonly call: CallId;
  begun: number;
  /** A try that a crash cut short has begun, and has not failed. */
  failed: number;
  /** During a pause: when it ends. */
  retryAt: number | undefined;
}

/** The state of one composer in one run. Flushed packets inherit `plugs` and `jumps` from the last packet received. */
export interface ComposerState {
  memo: unknown;
  plugs: PlugFrame | undefined;
  jumps: number;
  /** Whether a packet has come in since the last flush. */
  needsFlush: boolean;
  /** A composer is flushed once even if no packet came in. */
  wasFlushed: boolean;
  /** How many packets it has given out. */
  given: number;
  /** Whether it has taken the run's first token and given nothing out since. */
  holdsFirst: boolean;
}

/** The packets as they were before each plug that a token is inside, innermost first. */
export interface PlugFrame {
  readonly before: unknown;
  readonly outer: PlugFrame | undefined;
}

/**
 * - `ready`: about to enter its node. `running`: its node's handler has returned a promise.
 * - `fanOut`: stands for the packets in `fanOutPackets` that have no token yet.
 * - `out`, `failed`, `waiting`: over, with `packet` holding the result, the error or the `wait`.
 * - `inputFailed`: the input itself failed, with `packet` holding what it threw.
 */
type TokenState = 'ready' | 'running' | 'fanOut' | 'out' | 'dropped' | 'failed' | 'waiting' | 'inputFailed';

/** One packet on its way through a route. */
export class Token {
  state: TokenState = 'ready';
  /** The next token in the run's list. */
  next: Token | undefined = undefined;
  fanOutPackets: readonly unknown[] | undefined = undefined;
  fanOutIndex = 0;
  /** The name of the composer that gave the packet out, and how many it had given before. Together they name the token. */
  origin = '';
  serial = 0;
  /** The token that the run began with, and after a composer the first that it gives out. Only one token at a time is. */
  isFirst = false;
  /** While it is at a stage that may be tried more than once. */
  tries: Tries | undefined = undefined;
  /** For the use of the run's supervisor. The tokens of a fan-out begin with that of their parent. */
  record: unknown = undefined;

  constructor(
    public packet: unknown,
    public at: RouteNode | undefined,
    public plugs: PlugFrame | undefined,
    public jumps: number,
  ) {}

  /** Makes this token stand for `packets`. They get tokens one at a time, so a large fan-out needs few tokens. */
  fanOut(packets: readonly unknown[]): void {
    if (packets.length === 0) this.state = 'dropped';
    else if (packets.length === 1) this.packet = packets[0];
    else [this.state, this.fanOutPackets, this.fanOutIndex] = ['fanOut', packets.slice(), 0];
  }

  /** Gives a token for the next packet of the fan-out, linked before this one. The last packet takes this token. */
  nextOfFanOut(): Token {
    const packets = this.fanOutPackets as readonly unknown[];
    const packet = packets[this.fanOutIndex++];
    if (this.fanOutIndex === packets.length) {
      [this.state, this.packet, this.fanOutPackets] = ['ready', packet, undefined];
      return this;
    }
    const child = new Token(packet, this.at, this.plugs, this.jumps);
    child.next = this;
    child.origin = this.origin;
    child.serial = this.serial++;
    child.isFirst = this.isFirst;
    child.record = this.record;
    this.isFirst = false;
    return child;
  }

  end(state: 'failed' | 'waiting' | 'inputFailed', outcome: unknown): void {
    this.state = state;
    this.packet = outcome;
  }
}
