import type { Component } from '../../compiler/component';
import type { Handler } from '../../handler/handler';
import { describeValue, quote } from '../../values/describe-value';
import type { Station } from '../route-node';
import type { Token } from '../token';
import { ResolverStation } from './resolver';

/** Sends a packet down the branch that its resolver names. Each branch is linked to what follows the switch. */
export class SwitchStation extends ResolverStation {
  constructor(
    component: Component,
    resolver: Handler,
    private readonly branches: ReadonlyMap<string, Station | undefined>,
  ) {
    super(component, undefined, resolver);
  }

  override get successors(): readonly (Station | undefined)[] {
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
