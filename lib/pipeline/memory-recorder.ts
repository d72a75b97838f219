import type { Pending } from '../async/maybe-promise';
import type { WorkflowError } from '../errors/workflow-error';
import type { CallId } from '../handler/call-id';
import { cloneData } from '../values/clone-data';
import type { StageNode } from './primitives/stage';
import type { Token, Tries } from './route-node';
import type { Recorder, StartedChild } from './supervised-run';

/** A call of a stage that has a compensation. */
export interface BegunCall {
  readonly node: StageNode;
  readonly call: CallId;
  readonly packet: unknown;
  /** `undefined` while the outcome is not known. */
  result: unknown;
}

/** Remembers the calls that would have to be compensated, for a run that lives in memory. */
export class MemoryRecorder implements Recorder {
  private readonly begun = new Set<BegunCall>();
  private readonly running = new Map<Token, BegunCall>();

  /** Latest first. Each is forgotten as it is taken. */
  takeBegun(): BegunCall[] {
    const begun = [...this.begun].reverse();
    this.begun.clear();
    return begun;
  }

  endsWhenIdle(): boolean {
    return false;
  }

  startChild(_token: Token): Promise<StartedChild | undefined> {
    throw new Error('Only an invocation has children.');
  }

  /** For a call that ended after its run had stopped. */
  setResult(token: Token, result: unknown): void {
    const call = this.running.get(token);
    if (call !== undefined) call.result = result;
  }

  onCall(): void {
    // Only stages are of interest.
  }

  beforeTry(token: Token): Pending {
    const node = token.at as StageNode;
    if (node.compensation === undefined || this.running.has(token)) return undefined;
    // Copies, since a later stage may change a packet in place.
    const call = { node, call: (token.tries as Tries).call, packet: cloneData(token.packet), result: undefined };
    this.begun.add(call);
    this.running.set(token, call);
    return undefined;
  }

  onNotCalled(): void {
    // `beforeTry` never waits, so no stop can come between it and the call.
  }

  afterTry(_token: Token, _result: unknown, _step: unknown): Pending {
    return undefined;
  }

  onRetry(_token: Token, _thrown: unknown): void {
    // All tries of a call share its key, and so its compensation.
  }

  onSettle(token: Token): void {
    const call = this.running.get(token);
    if (call !== undefined) call.result = cloneData(token.packet);
    this.running.delete(token);
  }

  onFail(token: Token, error: WorkflowError): void {
    if (didNothing(error)) this.withdrawCall(token);
  }

  /** The call has done nothing, so there is nothing to compensate. */
  withdrawCall(token: Token): void {
    const call = this.running.get(token);
    if (call !== undefined) this.begun.delete(call);
  }
}

/** A stage that returns `fail(...)` says that there is nothing to compensate. */
export function didNothing(error: object): boolean {
  return 'reason' in error;
}
