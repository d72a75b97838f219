import type { Component } from '../../compiler/component';
import type { Handler } from '../../handler/handler';
import { cloneData } from '../../values/clone-data';
import { describeValue } from '../../values/describe-value';
import { Station } from '../route-node';
import type { Run } from '../run';
import type { PlugFrame, Token } from '../token';

/** What one composer holds in one run. Flushed packets carry on from where the last packet in had got to. */
export interface Holding {
  memo: unknown;
  plugs: PlugFrame | undefined;
  jumps: number;
  /** Whether a packet has come in since the last flush. */
  due: boolean;
}

/** Turns a packet and a memo into any number of packets and the next memo. */
export class ComposerStation extends Station {
  flush: FlushStation | undefined = undefined;
  /** The name under which an execution keeps the memo. A composer that flushes has none, and starts each run afresh. */
  memoKey: string | undefined = undefined;

  constructor(
    component: Component,
    next: Station | undefined,
    private readonly handler: Handler,
    private readonly initialMemo: unknown,
  ) {
    super(component, next);
  }

  /** The memo makes the order of packets matter, in a loop too. */
  override get keepsOrder(): boolean {
    return true;
  }

  holdingIn(run: Run): Holding {
    return (run.holdings[this.index] ??= { memo: this.firstMemo(run), plugs: undefined, jumps: 0, due: false });
  }

  call(token: Token, run: Run): unknown {
    return this.handler.call(token.packet, this.holdingIn(run).memo, run.stepAt(this));
  }

  settle(token: Token, result: unknown, run: Run): void {
    if (!Array.isArray(result) || result.length !== 2 || !Array.isArray(result[0])) {
      throw new Error(`it must return [packets, memo], where packets is a list, and ${whatCameInstead(result)}.`);
    }
    const holding = this.holdingIn(run);
    holding.memo = result[1];
    holding.plugs = token.plugs;
    holding.jumps = token.jumps;
    holding.due = true;
    token.at = this.next;
    token.become(result[0]);
  }

  /** A copy, so that a composer may change its memo in place and a failed event still leaves no mark. */
  firstMemo({ host: { memos } }: Run): unknown {
    const isKept = memos !== undefined && this.memoKey !== undefined && Object.hasOwn(memos, this.memoKey);
    return cloneData(isKept ? memos[this.memoKey as string] : this.initialMemo);
  }
}

/** Lets out what a composer still holds when the input has ended. */
export class FlushStation extends Station {
  constructor(
    readonly composer: ComposerStation,
    private readonly handler: Handler,
    /** Inside a plug, a composer that no packet reached has nothing to unplug against, and is not flushed. */
    readonly isPlugged: boolean,
  ) {
    super(composer.component, composer.next);
  }

  override get role(): string {
    return 'flush of';
  }

  call(token: Token, run: Run): unknown {
    const holding = this.composer.holdingIn(run);
    token.packet = holding.memo;
    holding.memo = this.composer.firstMemo(run);
    return this.handler.call(token.packet, run.stepAt(this));
  }

  settle(token: Token, result: unknown): void {
    if (!Array.isArray(result))
      throw new Error(`it must return a list of packets, and it returned ${describeValue(result)}.`);
    token.at = this.next;
    token.become(result);
  }
}

function whatCameInstead(result: unknown): string {
  if (!Array.isArray(result)) return `it returned ${describeValue(result)}`;
  return result.length === 2
    ? `its packets were ${describeValue(result[0])}`
    : `it returned a list of ${result.length}`;
}
