import { attempt, isThenable, type Pending } from '../../async/maybe-promise';
import type { Component } from '../../compiler/component';
import { handlerFailed, unexpectedPromise, type Handler } from '../../handler/handler';
import { Failure } from '../../handler/outcomes';
import { callWithRetry } from '../retry';
import { RouteNode, type RunContext, type Token } from '../route-node';

/** Turns a packet into the next one. */
export class StageNode extends RouteNode {
  private readonly isPlain: boolean;

  constructor(
    component: Component,
    next: RouteNode | undefined,
    private readonly handler: Handler,
    readonly compensation: Handler | undefined,
  ) {
    super(component, next);
    this.isPlain = component.retry === undefined && component.timeout === undefined;
  }

  call(token: Token, run: RunContext): unknown {
    return this.isPlain && run.supervisor === undefined
      ? this.handler.call(token.packet, run.stepFor(token))
      : callWithRetry(this.component, this.handler, token, run);
  }

  settle(token: Token, result: unknown): void {
    if (result !== undefined) token.packet = result;
    token.tries = undefined;
    token.at = this.next;
  }

  /** Undoes one call of the stage. What the handler throws, or a `fail(...)`, comes out as the right error. */
  compensate(packet: unknown, outcome: unknown, step: unknown, sync: boolean): Pending {
    const name = this.component.compensate as string;
    const failed = (thrown: unknown): never => {
      throw handlerFailed('compensation', name, thrown);
    };
    const check = (result: unknown): undefined => (result instanceof Failure ? failed(result) : undefined);
    const { result } = attempt(() => ({ result: this.compensation?.call(packet, outcome, step) }), failed) as {
      result: unknown;
    };
    if (!isThenable(result)) return check(result);
    if (sync) throw unexpectedPromise('compensation', name, result);
    return Promise.resolve(result).then(check, failed);
  }
}
