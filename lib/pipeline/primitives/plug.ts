import type { Component } from '../../compiler/component';
import type { Handler } from '../../handler/handler';
import { RouteNode, type PlugFrame, type RunContext, type Token } from '../route-node';

/** Opens a plug: keeps the packet as it was, and hands the body what `plug` makes of it. */
export class PlugNode extends RouteNode {
  constructor(
    component: Component,
    next: RouteNode | undefined,
    private readonly plug: Handler,
  ) {
    super(component, next);
  }

  override get role(): string {
    return 'plug';
  }

  call(token: Token, run: RunContext): unknown {
    return this.plug.call(token.packet, run.stepFor(token));
  }

  settle(token: Token, result: unknown): void {
    token.plugs = { before: token.packet, outer: token.plugs };
    if (result !== undefined) token.packet = result;
    token.at = this.next;
  }
}

/** Closes a plug, for each packet that leaves its body. */
export class UnplugNode extends RouteNode {
  constructor(
    component: Component,
    next: RouteNode | undefined,
    private readonly unplug: Handler,
  ) {
    super(component, next);
  }

  override get role(): string {
    return 'unplug of';
  }

  override get handlerName(): string {
    return `${this.component.name}.unplug`;
  }

  call(token: Token, run: RunContext): unknown {
    return this.unplug.call(token.packet, (token.plugs as PlugFrame).before, run.stepFor(token));
  }

  settle(token: Token, result: unknown): void {
    if (result !== undefined) token.packet = result;
    token.plugs = token.plugs?.outer;
    token.at = this.next;
  }
}
