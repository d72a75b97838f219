import type { AbortScope } from '../async/abort-scope';
import type { ExecutionKey, WorkKind } from './store';

/** Runs the events of one execution in this process one at a time, in order, so that they never race each other. */
export class ExecutionLocks {
  private readonly tails = new Map<string, Promise<unknown>>();

  /** Rejects without calling `work` if `call` has been aborted by the time that the lock is free. */
  run<T>(key: ExecutionKey, call: AbortScope, work: () => Promise<T>): Promise<T> {
    return this.runUnder(lockNameOf(key), call, work);
  }

  /** For work that may have ended a process before. It runs one at a time, so that the culprit takes no other along. */
  runApart<T>(call: AbortScope, work: () => Promise<T>, kind: WorkKind = 'events'): Promise<T> {
    return this.runUnder(kind, call, work);
  }

  private runUnder<T>(name: string, call: AbortScope, work: () => Promise<T>): Promise<T> {
    const start = (): Promise<T> => (call.isAborted ? Promise.reject(call.signal.reason) : work());
    const result = this.tails.get(name)?.then(start) ?? Promise.resolve().then(start);
    const leave = (): void => void (this.tails.get(name) === tail && this.tails.delete(name));
    const tail: Promise<void> = result.then(leave, leave);
    this.tails.set(name, tail);
    return result;
  }
}

/** Unique, since no stored name holds a NUL. */
export function lockNameOf({ tenantId, workflow, executionId }: ExecutionKey): string {
  return `${tenantId}\0${workflow}\0${executionId}`;
}
