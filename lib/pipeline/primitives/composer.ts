import type { Component } from '../../compiler/component';
import type { Handler } from '../../handler/handler';
import { cloneData } from '../../values/clone-data';
import { describeValue } from '../../values/describe-value';
import { RouteNode, type ComposerState, type RunContext, type Token } from '../route-node';

/** Turns a packet and a memo into any number of packets and the next memo. */
export class ComposerNode extends RouteNode {
  flush: FlushNode | undefined = undefined;
  /** The name under which an execution keeps the memo. A composer that flushes has none, and starts each run afresh. */
  memoKey: string | undefined = undefined;

  constructor(
    component: Component,
    next: RouteNode | undefined,
    private readonly handler: Handler,
    private readonly initialMemo: unknown,
  ) {
    super(component, next);
  }

  /** The memo makes the order of packets matter, in a loop too. */
  override get keepsOrder(): boolean {
    return true;
  }

  /** A run that is restored may hold a flush behind packets that the composer is to be given again. */
  override get successors(): readonly (RouteNode | undefined)[] {
    return [this.next, this.flush];
  }

  stateIn(run: RunContext): ComposerState {
    return (run.composerStates[this.index] ??= {
      memo: this.firstMemo(run),
      plugs: undefined,
      jumps: 0,
      needsFlush: false,
      wasFlushed: false,
      given: 0,
      holdsFirst: false,
    });
  }

  call(token: Token, run: RunContext): unknown {
    return this.handler.call(token.packet, this.stateIn(run).memo, run.stepFor(token));
  }

  settle(token: Token, result: unknown, run: RunContext): void {
    if (!Array.isArray(result) || result.length !== 2 || !Array.isArray(result[0])) {
      throw new Error(`it must return [packets, memo], where packets is a list, and ${whatCameInstead(result)}.`);
    }
    const state = this.stateIn(run);
    state.memo = result[1];
    state.plugs = token.plugs;
    state.jumps = token.jumps;
    state.needsFlush = true;
    this.giveOut(result[0], token, state);
  }

  /** Packets come to a composer in the same order on every try, so it can number what it gives out. */
  giveOut(packets: readonly unknown[], token: Token, state: ComposerState): void {
    token.isFirst ||= state.holdsFirst;
    state.holdsFirst = token.isFirst && packets.length === 0;
    token.origin = this.name;
    token.serial = state.given;
    state.given += packets.length;
    token.at = this.next;
    token.fanOut(packets);
  }

  /** A copy, so that a composer may change its memo in place and a failed event still changes nothing. */
  firstMemo({ host: { memos } }: RunContext): unknown {
    const isKept = memos !== undefined && this.memoKey !== undefined && Object.hasOwn(memos, this.memoKey);
    return cloneData(isKept ? memos[this.memoKey as string] : this.initialMemo);
  }
}

/** Lets out what a composer still holds when the input has ended. */
export class FlushNode extends RouteNode {
  constructor(
    readonly composer: ComposerNode,
    private readonly handler: Handler,
    /** Inside a plug, a composer that got no packet is not flushed, since `unplug` would have no `before` argument. */
    readonly isPlugged: boolean,
  ) {
    super(composer.component, composer.next);
  }

  override get role(): string {
    return 'flush of';
  }

  override get keepsOrder(): boolean {
    return true;
  }

  override get handlerName(): string {
    return this.component.flush as string;
  }

  call(token: Token, run: RunContext): unknown {
    const state = this.composer.stateIn(run);
    [state.needsFlush, state.wasFlushed] = [false, true];
    token.packet = state.memo;
    state.memo = this.composer.firstMemo(run);
    return this.handler.call(token.packet, run.stepFor(token));
  }

  settle(token: Token, result: unknown, run: RunContext): void {
    if (!Array.isArray(result))
      throw new Error(`it must return a list of packets, and it returned ${describeValue(result)}.`);
    this.composer.giveOut(result, token, this.composer.stateIn(run));
  }
}

function whatCameInstead(result: unknown): string {
  if (!Array.isArray(result)) return `it returned ${describeValue(result)}`;
  return result.length === 2
    ? `its packets were ${describeValue(result[0])}`
    : `it returned a list of ${result.length}`;
}
