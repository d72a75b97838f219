import type { Component } from '../../compiler/component';
import { WorkflowError } from '../../errors/workflow-error';
import type { Handler } from '../../handler/handler';
import { describeValue, quote } from '../../values/describe-value';
import { RouteNode, type RunContext, type Token } from '../route-node';

/** How many of the last jumps before the limit are recorded, so that the error can name the loop. */
const RECORDED_JUMPS = 32;

/** A node whose code only looks at the packet and says where it goes. */
abstract class ResolverNode extends RouteNode {
  constructor(
    component: Component,
    next: RouteNode | undefined,
    private readonly resolver: Handler,
  ) {
    super(component, next);
  }

  call(token: Token, run: RunContext): unknown {
    return this.resolver.call(token.packet, run.stepFor(token));
  }
}

/** Sends a packet down the branch that its resolver names. Each branch is linked to what follows the switch. */
export class SwitchNode extends ResolverNode {
  constructor(
    component: Component,
    resolver: Handler,
    private readonly branches: ReadonlyMap<string, RouteNode | undefined>,
  ) {
    super(component, undefined, resolver);
  }

  override get successors(): readonly (RouteNode | undefined)[] {
    return [...this.branches.values()];
  }

  settle(token: Token, result: unknown): void {
    const key = typeof result === 'number' || typeof result === 'boolean' ? String(result) : result;
    if (typeof key !== 'string' || !this.branches.has(key)) {
      const keys = Object.keys(this.component.branches ?? {}).map(quote);
      throw new Error(`it returned ${describeValue(result)}, and its branches are ${keys.join(', ')}.`);
    }
    token.at = this.branches.get(key);
  }
}

/** Jumps to a label when its resolver says true. */
export class GotoNode extends ResolverNode {
  /** Set once the whole route is linked, since a label can lie ahead or behind. */
  target: RouteNode | undefined = undefined;

  override get successors(): readonly (RouteNode | undefined)[] {
    return [this.next, this.target];
  }

  settle(token: Token, result: unknown, run: RunContext): void {
    token.at = result ? this.target : this.next;
    if (result && ++token.jumps > run.host.jumpLimit - RECORDED_JUMPS) this.recordJump(token, run);
  }

  private recordJump(token: Token, run: RunContext): void {
    const { name, to = '' } = this.component;
    const cycle = (run.recentJumps ??= new Set()).add(`${quote(name)} → ${quote(to)}`);
    if (token.jumps <= run.host.jumpLimit) return;
    run.recentJumps = undefined;
    const message = `A packet jumped more than ${run.host.jumpLimit} times (jumpLimit). The loop is: ${[...cycle].join(', ')}.`;
    token.end('failed', new WorkflowError('limit_exceeded', message, { component: name, packet: token.packet }));
  }
}

/** Lets a packet leave now when its resolver says true. */
export class DoneNode extends ResolverNode {
  /** The way out, through the `unplug` of each plug that this lies in. */
  exit: RouteNode | undefined = undefined;

  override get successors(): readonly (RouteNode | undefined)[] {
    return [this.next, this.exit];
  }

  settle(token: Token, result: unknown): void {
    token.at = result ? this.exit : this.next;
  }
}

/** Drops the packet. */
export class DeadEndNode extends RouteNode {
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
