import { AbortScope } from '../async/abort-scope';
import { isThenable } from '../async/maybe-promise';
import { realTime } from '../async/real-time';
import type { WorkflowError } from '../errors/workflow-error';
import { FIRST_CALL, type CallId } from '../handler/call-id';
import { handlerFailed, MISPLACED_REPLACE, unexpectedPromise } from '../handler/handler';
import { Failure, Replacement, Wait } from '../handler/outcomes';
import { Admission } from './admission';
import type { EndOfComponent, Host } from './host';
import type { LinkedRoute } from './link-route';
import type { ComposerState, RouteNode, RunContext, Supervisor, Token } from './route-node';
import type { Source } from './source';

/** Without this limit, a filter that drops every packet of an endless input would keep a finished result waiting. */
const MAX_DROPS_PER_SCAN = 4096;

/** What one run knows of one node. */
class NodeState {
  /** How many handlers of this node have returned a promise that is still pending. */
  running = 0;
  hasAwaited = false;
  /** The number of the last scan in which an earlier token could still reach the node. */
  reachableInScan = -1;
  step: unknown = undefined;
}

/**
 * One call, stream or state's route in progress.
 *
 * Tokens are kept in one list, in the order in which they would finish if packets ran one at a time: the packets of a
 * fan-out take the place of their parent. A scan moves each token as far as it can go, earliest first.
 *
 * In an ordered run, a token enters a node that keeps order only when no earlier token can still get there, and leaves
 * the run only from the front of the list. So handlers may overlap, and composers and the reader still see packets in
 * that order.
 */
export class Run implements RunContext {
  /** The last `replace(...)` that a handler returned. Its context went on as the packet. */
  declare replacement?: Replacement;
  readonly signals: AbortScope;
  readonly composerStates: (ComposerState | undefined)[] = [];
  recentJumps: Set<string> | undefined = undefined;
  /** Whether a failed packet ends the run, so that nothing after it should start. */
  failureEnds = true;
  /** Set by `stop`, after which no handler starts. */
  isStopped = false;
  /** Called when a promise has settled, and a `poll` may now give something. */
  onWake: (() => void) | undefined = undefined;

  private readonly admission: Admission;
  private readonly nodeStates: (NodeState | undefined)[] = [];
  private head: Token | undefined = undefined;
  /** Tells the run from others of the same event. */
  private readonly number: number;
  private scans = 0;
  /** How far to work ahead of the reader. It is 0 until a handler awaits, so a synchronous route reads nothing early. */
  private lookahead = 0;
  private isYielding = false;

  constructor(
    readonly route: LinkedRoute,
    readonly host: Host,
    source: Source,
    private readonly ordered: boolean,
    readonly supervisor: Supervisor | undefined = undefined,
  ) {
    this.signals = new AbortScope(host);
    this.number = route.composers.length === 0 ? 0 : host.count('');
    this.admission = new Admission(this, source);
  }

  /** After a `poll` that gave nothing: whether nothing more will come. */
  get isOver(): boolean {
    return (this.head === undefined || this.isStopped) && !this.admission.isReading;
  }

  /** Does all the work that can be done now. If `wanted`, gives the next finished token, should there be one. */
  poll(wanted: boolean): Token | undefined {
    let finished: Token | undefined;
    let previous: Token | undefined;
    let token = this.head;
    let ahead = 0;
    let drops = 0;
    this.scans++;

    while (!this.isStopped && ahead < this.lookahead + (wanted && finished === undefined ? 1 : 0)) {
      const needsResult = wanted && finished === undefined;
      if (token === undefined && drops > MAX_DROPS_PER_SCAN && (previous !== undefined || !needsResult)) {
        if (needsResult) this.yieldToEventLoop();
        break;
      }
      token ??= this.admission.admit(previous === undefined);
      if (token === undefined) break;
      if (token.state === 'fanOut') token = token.nextOfFanOut();
      this.link(previous, token);
      this.advance(token);

      const { state } = token;
      if (state === 'fanOut') continue;
      const isInRoute = state === 'ready' || state === 'running';
      // A failure of the input waits its turn even in an unordered run, or packets already read would be lost.
      const leaves =
        !isInRoute && needsResult && (previous === undefined || (!this.ordered && state !== 'inputFailed'));
      if (state === 'dropped' || leaves) {
        if (state === 'dropped') drops++;
        else finished = token;
        this.link(previous, token.next);
      } else {
        if (isInRoute) this.markReachable(token);
        previous = token;
        ahead++;
      }
      if (state === 'inputFailed' || state === 'waiting' || (state === 'failed' && this.failureEnds)) break;
      token = token.next;
    }
    return finished;
  }

  /** Leaves all tokens where they are. `step.signal` aborts, and results that still come in start nothing. */
  stop(reason?: unknown): void {
    this.isStopped = true;
    this.signals.abort(reason);
  }

  /** Puts tokens in a run that has not begun. */
  insert(tokens: readonly Token[]): void {
    this.head = tokens.reduceRight<Token | undefined>((next, token) => Object.assign(token, { next }), undefined);
  }

  /** Lets a token take its place in its node before the first scan, ahead of earlier tokens and of the window. */
  enterFirst(token: Token): void {
    this.advance(token);
  }

  *tokens(): Generator<Token> {
    for (let token = this.head; token !== undefined; token = token.next) yield token;
  }

  wake(): void {
    if (!this.isStopped) this.onWake?.();
  }

  stepFor(token: Token): unknown {
    const { host, signals } = this;
    const node = token.at as RouteNode;
    if (host.hasKeys) return host.stepFor(node.component, signals, this.callIdOf(token));
    return (this.stateOf(node).step ??= host.stepFor(node.component, signals, FIRST_CALL));
  }

  /** Packets that run side by side reach a node in any order, so only the first token's calls can go by a count. */
  callIdOf({ at, origin, serial, jumps, isFirst }: Token): CallId {
    const { name, handlerName } = at as RouteNode;
    if (!this.host.hasKeys) return FIRST_CALL;
    return isFirst ? this.host.count(handlerName) : `${this.number} ${jumps} ${serial} ${origin} ${name}`;
  }

  /** Whether a token that this scan has passed is in the node or can still get to it. */
  mayStillReach(node: RouteNode): boolean {
    const nodeState = this.stateOf(node);
    return nodeState.running > 0 || nodeState.reachableInScan === this.scans;
  }

  /** Lets pending handlers finish before the next scan reads more input. */
  private yieldToEventLoop(): void {
    if (this.isYielding) return;
    this.isYielding = true;
    realTime.setImmediate(() => {
      this.isYielding = false;
      this.wake();
    });
  }

  private link(previous: Token | undefined, token: Token | undefined): void {
    if (previous === undefined) this.head = token;
    else previous.next = token;
  }

  private stateOf(node: RouteNode): NodeState {
    return (this.nodeStates[node.index] ??= new NodeState());
  }

  private advance(token: Token): void {
    while (token.state === 'ready' && !this.isStopped) {
      const node = token.at;
      if (node === undefined) {
        token.state = 'out';
        return;
      }
      const nodeState = this.stateOf(node);
      if (nodeState.running > 0 && nodeState.running >= node.component.count) return;
      if (nodeState.reachableInScan === this.scans && this.ordered && node.keepsOrder) return;

      const end = this.host.observe(node.component);
      try {
        this.supervisor?.onCall(token);
        const result = node.call(token, this);
        if (isThenable(result)) this.await(token, node, result, end);
        else this.settle(token, node, result, end);
      } catch (thrown) {
        this.fail(token, node, thrown, end);
      }
    }
  }

  private settle(token: Token, node: RouteNode, result: unknown, end: EndOfComponent | undefined): void {
    if (result instanceof Failure) return this.fail(token, node, result, end);
    if (result instanceof Replacement) {
      if (!this.host.mayWait) throw new Error(MISPLACED_REPLACE);
      this.replacement = result as Replacement;
      node.settle(token, result.context, this);
    } else if (!(result instanceof Wait)) node.settle(token, result, this);
    else if (this.host.mayWait) token.end('waiting', result);
    else if (this.supervisor !== undefined)
      throw new Error('it returned wait(), which this route cannot do. End the route, and wait in a state.');
    else throw new Error('it returned wait(), and only an execution can wait. Drive the flow with handleEvent.');
    this.supervisor?.onSettle(token, node);
    end?.();
  }

  private fail(token: Token, { role, component }: RouteNode, thrown: unknown, end: EndOfComponent | undefined): void {
    this.failWith(token, handlerFailed(role, component.name, thrown, { packet: token.packet }), end);
  }

  private failWith(token: Token, error: WorkflowError, end: EndOfComponent | undefined): void {
    token.end('failed', error);
    end?.(error);
    this.supervisor?.onFail(token, error);
  }

  private await(token: Token, node: RouteNode, result: PromiseLike<unknown>, end: EndOfComponent | undefined): void {
    if (this.host.sync) return this.failWith(token, unexpectedPromise(node.role, node.component.name, result), end);
    const nodeState = this.stateOf(node);
    // Twice the count, so that packets which finished behind a slow one do not leave the node idle.
    if (!nodeState.hasAwaited) this.lookahead += 2 * node.component.count;
    nodeState.hasAwaited = true;
    nodeState.running++;
    token.state = 'running';

    const finish = (outcome: unknown, threw: boolean): void => {
      nodeState.running--;
      token.state = 'ready';
      try {
        if (threw) throw outcome;
        this.settle(token, node, outcome, end);
      } catch (thrown) {
        this.fail(token, node, thrown, end);
      }
      this.wake();
    };
    Promise.resolve(result).then(
      (value) => finish(value, false),
      (thrown: unknown) => finish(thrown, true),
    );
  }

  /** Marks the nodes that this token can still get to, so that later tokens wait for it there. */
  private markReachable({ at, state }: Token): void {
    const open = state === 'running' ? [...(at as RouteNode).successors] : [at];
    while (open.length > 0) {
      const node = open.pop();
      if (node === undefined || this.stateOf(node).reachableInScan === this.scans) continue;
      this.stateOf(node).reachableInScan = this.scans;
      open.push(...node.successors);
    }
  }
}
