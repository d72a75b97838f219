import type { SignalSource } from '../async/abort-scope';
import type { Clock } from '../async/clock';
import type { Component } from '../compiler/component';
import type { WorkflowError } from '../errors/workflow-error';
import type { CallId } from '../handler/call-id';

/** Ends the timing of one component. */
export type EndOfComponent = (error?: WorkflowError) => void;

/** What a run needs from the engine. */
export interface Host extends SignalSource {
  /** A promise from a handler is an error. */
  readonly sync: boolean;
  /** Whether `wait` means something here, which it does only in an execution. */
  readonly mayWait: boolean;
  readonly clock: Clock;
  readonly jumpLimit: number;
  /** Whether handlers have a `step.key`. Without one, all calls of a component can share a step. */
  readonly hasKeys: boolean;
  /** `attempt` is given for a stage whose tries are counted. */
  stepFor(component: Component, signals: SignalSource, call: CallId, attempt?: number): unknown;
  /** Counts something that happens in order, such as the calls of a handler, and says how many came before. */
  count(name: string): number;
  /** Starts timing a component, if anyone listens. */
  observe(component: Component): EndOfComponent | undefined;
  /** The memos that outlast a run: those of an execution. */
  readonly memos: Readonly<Record<string, unknown>> | undefined;
}
