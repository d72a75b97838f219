import { callSafely } from '../async/call-safely';
import type { PrimitiveType } from '../definition/route';
import { WorkflowError } from '../errors/workflow-error';
import type { BreakpointHit, HistoryEntry } from '../execution/entries';

/** What every report says. `workflow` is the id. Each call or stream of a flow has its own `executionId`. */
export interface Report {
  readonly workflow: string;
  readonly tenantId: string;
  readonly executionId: string;
}

/** The reports of `engine.on`, by name. */
export interface Reports {
  /** A transition, once its event has been committed. */
  readonly transition: Report & HistoryEntry;
  /**
   * A component with code, or a `dead_end`, has dealt with one packet, even if the event later fails. A plug reports for
   * `plug` and for `unplug`. `at` is the start, and `duration` is in milliseconds, retries included. `state` is `null`
   * in a flow.
   */
  readonly stage: Report & {
    readonly name: string;
    readonly type: PrimitiveType;
    readonly state: string | null;
    readonly at: number;
    readonly duration: number;
    readonly error: WorkflowError | undefined;
  };
  /** A breakpoint was passed, once its event has been committed. */
  readonly breakpoint: Report & BreakpointHit;
  /** Something has happened to an invocation. It is reported at once, by the process that runs the invocation. */
  readonly invocation: Report & {
    readonly id: string;
    readonly state: string | null;
    /** `running`, `progress`, `retrying` and `compensated` are about one stage, and the others about the whole. */
    readonly status: 'running' | 'progress' | 'retrying' | 'compensated' | 'succeeded' | 'failed' | 'cancelled';
    readonly component?: string;
    readonly attempt?: number;
    readonly progress?: unknown;
    readonly error?: WorkflowError;
    readonly at: number;
  };
  /** A runner has given up on a queued event, a timer or an invocation, and the execution waits for an operator. */
  readonly parked: Report & { readonly event: string; readonly attempts: number; readonly at: number };
  /** An event, a packet or an `afterCommit` callback failed. A durable try that lost to another process is not reported. */
  readonly error: Report & { readonly event: string; readonly error: WorkflowError; readonly at: number };
}

type Listener = (report: never) => unknown;

/** An engine's listeners. What a scoped engine reports, the listeners of its parent hear too. */
export class Observers {
  private listeners: Readonly<Record<keyof Reports, readonly Listener[]>> = {
    transition: [],
    stage: [],
    breakpoint: [],
    parked: [],
    error: [],
    invocation: [],
  };
  private count = 0;

  constructor(private readonly parent: Observers | undefined) {}

  on<Name extends keyof Reports>(name: Name, listener: (report: Reports[Name]) => unknown): () => void {
    if (!Object.hasOwn(this.listeners, name) || typeof listener !== 'function') {
      const names = Object.keys(this.listeners).join(', ');
      throw new WorkflowError('invalid_argument', `engine.on takes one of ${names}, and a function.`);
    }
    const own: Listener = (report) => listener(report);
    this.set(name, [...this.listeners[name], own]);
    return () =>
      this.set(
        name,
        this.listeners[name].filter((each) => each !== own),
      );
  }

  hears(name: keyof Reports): boolean {
    return (
      (this.count > 0 && this.listeners[name].length > 0) || (this.parent !== undefined && this.parent.hears(name))
    );
  }

  emit<Name extends keyof Reports>(name: Name, report: Reports[Name]): void {
    for (const listener of this.listeners[name]) callSafely('A listener', () => listener(report as never));
    this.parent?.emit(name, report);
  }

  private set(name: keyof Reports, listeners: readonly Listener[]): void {
    this.listeners = { ...this.listeners, [name]: listeners };
    this.count = Object.values(this.listeners).flat().length;
  }
}
