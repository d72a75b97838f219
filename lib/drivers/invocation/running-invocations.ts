import { outsideAnyContext } from '../../async/async-context';
import type { Core, Macrostep, Snapshot } from '../../core';
import type { WorkflowError } from '../../errors/workflow-error';
import type { Invocation, InvocationOutcome } from '../../execution/invocation';
import type { Actor } from '../actor/actor';
import type { CompensationPolicy } from './compensate-all';
import type { Family } from './memory-children';
import { MemoryInvocation } from './memory-invocation';

/** Keeps the invocations that run in this process in step with those that an execution's snapshot has. */
export class RunningInvocations {
  private readonly running = new Map<Invocation, MemoryInvocation>();
  private readonly cancelled = new Map<MemoryInvocation, Promise<void>>();

  private readonly family: Family;

  constructor(
    private readonly core: Core,
    private readonly policy: CompensationPolicy,
    /** Gets an invocation's outcome, or the failure that its state does not handle. */
    private readonly onEnd: (invocation: Invocation, outcome: InvocationOutcome | WorkflowError) => void,
    spawn: Family['spawn'],
  ) {
    this.family = { children: new Set(), names: new Set(), spawn };
  }

  get children(): Actor[] {
    return [...this.family.children];
  }

  /** Starts the new ones and cancels those that are gone, but for the one whose outcome `cause` has just handled. */
  follow(snapshot: Snapshot, cause?: Macrostep): void {
    const { invocations } = snapshot;
    for (const [invocation, running] of this.running) {
      if (invocations.includes(invocation)) continue;
      this.running.delete(invocation);
      if (invocation !== cause?.finishes) this.cancel(running);
    }
    for (const invocation of invocations) {
      if (this.running.has(invocation)) continue;
      outsideAnyContext(() => {
        const running = new MemoryInvocation(this.core, snapshot, invocation, this.policy, this.family);
        this.running.set(invocation, running);
        void running.outcome().then((outcome) => outcome && this.onEnd(invocation, outcome));
      });
    }
  }

  cancelAll(): void {
    for (const running of this.running.values()) this.cancel(running);
    this.running.clear();
  }

  async whenCompensated(): Promise<void> {
    await Promise.all(this.cancelled.values());
  }

  abandon(reason: unknown): void {
    for (const running of [...this.running.values(), ...this.cancelled.keys()]) running.abandon(reason);
  }

  private cancel(running: MemoryInvocation): void {
    this.cancelled.set(
      running,
      running.cancel().finally(() => this.cancelled.delete(running)),
    );
  }
}
