import type { Component } from '../../compiler/component';
import type { Handler } from '../../handler/handler';
import { callWithRetry } from '../retry';
import { RouteNode, type RunContext, type Token } from '../route-node';

/** Turns a packet into the next one. */
export class StageNode extends RouteNode {
  private readonly isPlain: boolean;

  constructor(
    component: Component,
    next: RouteNode | undefined,
    private readonly handler: Handler,
  ) {
    super(component, next);
    this.isPlain = component.retry === undefined && component.timeout === undefined;
  }

  call(token: Token, run: RunContext): unknown {
    return this.isPlain
      ? this.handler.call(token.packet, run.stepFor(token))
      : callWithRetry(this.component, this.handler, token, run);
  }

  settle(token: Token, result: unknown): void {
    if (result !== undefined) token.packet = result;
    token.at = this.next;
  }
}
