import { WorkflowError } from '../errors/workflow-error';
import { EMPTY_OBJECT } from '../values/empty';
import { Scope } from './scope';

/** What a flow's handlers run within during a `call`. There is no execution, so nothing waits and no memo is kept. */
export class CallScope extends Scope {
  readonly mayWait = false;
  readonly memos = undefined;
  readonly waiting = undefined;
  readonly context = EMPTY_OBJECT;

  get now(): number {
    return this.clock.now();
  }

  raise(): void {
    // With no states, nothing takes a raised event, so it is dropped.
  }
}

/** A stream's packets succeed or fail one by one, so there is no moment at which it commits. */
export class StreamScope extends CallScope {
  override get hasKeys(): boolean {
    return false;
  }

  override keyOf(): string {
    throw new WorkflowError(
      'invalid_argument',
      'step.key is not available in a stream. Use a field of the packet as the key.',
    );
  }

  protected override requireCommit(method: string): void {
    const message = `step.${method} is not available in a stream. Do the work in the route's last stage.`;
    throw new WorkflowError('invalid_argument', message);
  }
}
