import type { Component } from '../../compiler/component';
import { WorkflowError } from '../../errors/workflow-error';
import type { ChildEnd } from '../../execution/child';
import type { Handler } from '../../handler/handler';
import { fail } from '../../handler/outcomes';
import type { RouteNode, RunContext, Supervisor, Token } from '../route-node';
import { StageNode } from './stage';

const NO_CODE: Handler = { call: () => undefined };

/** A stage whose work is another execution. Only a supervised run can have one. */
export class ChildNode extends StageNode {
  constructor(
    component: Component,
    next: RouteNode | undefined,
    /** The child's workflow. */
    readonly definition: unknown,
    /** Gives the child's id. */
    readonly naming: Handler | undefined,
    compensation: Handler | undefined,
  ) {
    super(component, next, NO_CODE, compensation);
  }

  override call(token: Token, run: RunContext): unknown {
    token.tries ??= { call: run.callIdOf(token), begun: 1, failed: 0, retryAt: undefined };
    return (run.supervisor as Supervisor).runChild(token).then(resultOf);
  }
}

/** A flow that ended with `fail(...)` has undone its own work, and passes the reason on. */
function resultOf({ packet, error }: ChildEnd): unknown {
  if (error === undefined) return packet;
  if ('reason' in error) return fail(error.reason);
  throw new WorkflowError(error.code, error.message);
}
