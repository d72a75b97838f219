import type { Component } from '../../compiler/component';
import type { Handler } from '../../handler/handler';
import { Station } from '../route-node';
import type { Run } from '../run';
import type { PlugFrame, Token } from '../token';
import { StageStation } from './stage';

/** Opens a plug: keeps the packet as it was, and hands the body what `plug` makes of it. */
export class PlugStation extends StageStation {
  override get role(): string {
    return 'plug';
  }

  override settle(token: Token, result: unknown): void {
    token.plugs = { before: token.packet, outer: token.plugs };
    super.settle(token, result);
  }
}

/** Closes a plug, for each packet that leaves its body. */
export class UnplugStation extends Station {
  constructor(
    component: Component,
    next: Station | undefined,
    private readonly unplug: Handler,
  ) {
    super(component, next);
  }

  override get role(): string {
    return 'unplug of';
  }

  call(token: Token, run: Run): unknown {
    return this.unplug.call(token.packet, (token.plugs as PlugFrame).before, run.stepAt(this));
  }

  settle(token: Token, result: unknown): void {
    if (result !== undefined) token.packet = result;
    token.plugs = token.plugs?.outer;
    token.at = this.next;
  }
}
