import type { Component } from '../../compiler/component';
import type { Handler } from '../../handler/handler';
import { callWithRetry } from '../retry';
import { Station } from '../route-node';
import type { Run } from '../run';
import type { Token } from '../token';

/** Turns a packet into the next one. */
export class StageStation extends Station {
  private readonly isPlain: boolean;

  constructor(
    component: Component,
    next: Station | undefined,
    private readonly handler: Handler,
  ) {
    super(component, next);
    this.isPlain = component.retry === undefined && component.timeout === undefined;
  }

  call({ packet }: Token, run: Run): unknown {
    return this.isPlain
      ? this.handler.call(packet, run.stepAt(this))
      : callWithRetry(this.component, this.handler, packet, run);
  }

  settle(token: Token, result: unknown): void {
    if (result !== undefined) token.packet = result;
    token.at = this.next;
  }
}
