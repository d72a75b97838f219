import type { Component } from '../../compiler/component';
import type { Handler } from '../../handler/handler';
import { Station } from '../route-node';
import type { Run } from '../run';
import type { Token } from '../token';

/** A station whose code only looks at the packet and says where it goes. */
export abstract class ResolverStation extends Station {
  constructor(
    component: Component,
    next: Station | undefined,
    private readonly resolver: Handler,
  ) {
    super(component, next);
  }

  call(token: Token, run: Run): unknown {
    return this.resolver.call(token.packet, run.stepAt(this));
  }
}
