import type { WaitOptions } from '../../async/wait-options';
import type { Result, Runtime } from '../../core';
import type { EventArgument, InitOptions, ModelOf, PayloadArgument } from '../../dsl/types/call-arguments';
import type { Widening } from '../../dsl/types/widening';
import type { Workflow } from '../../dsl/workflow';
import type { GoalArgument } from '../goal';

/** The options of `spawn`: those of `init`, or a checkpoint to go on from. */
export type SpawnOptions<W extends Workflow = Workflow> =
  | (InitOptions<W> & { readonly checkpoint?: never })
  | { readonly checkpoint: object | string; readonly tenantId?: string };

// Apart from `SpawnOptions`, since programs narrow that by `checkpoint` and then read its `context`.
/** All that `spawn` takes: `SpawnOptions`, or a model to keep current. */
export type SpawnArgument<W extends Workflow> =
  | (SpawnOptions<W> & { readonly model?: never })
  | (Omit<InitOptions, 'context'> & { readonly model: ModelOf<W>; readonly checkpoint?: never });

/** An execution that lives in this process: it takes one event at a time, and its timers fire by themselves. */
export interface Actor<W extends Workflow = Workflow> {
  readonly '~workflow'?: Widening<W>;
  /** The runtime after the last event that ended. */
  readonly runtime: Runtime<W>;
  readonly stopped: boolean;
  /** The children that its invocations have started and that have not ended, oldest first. */
  readonly children: readonly Actor[];
  /**
   * Handles an event once all before it have ended. A handler must not await this on its own actor: use `step.raise`.
   * Its handlers see the sender's `AsyncLocalStorage`; those of a timer see none.
   */
  send<E extends string>(event: EventArgument<W, E>, ...payload: PayloadArgument<W, NoInfer<E>>): Promise<Result<W>>;
  /**
   * Calls `listener` after each event or timer that succeeds. Gives a function that stops it. If the listener throws,
   * that becomes a process warning.
   */
  subscribe(listener: (runtime: Runtime<W>) => unknown): () => void;
  /**
   * Resolves when a state is active or a condition holds, now or after an event. Rejects once that cannot happen. It
   * does not see a state that one event both enters and leaves.
   */
  waitFor(goal: GoalArgument<W>, options?: WaitOptions): Promise<Runtime<W>>;
  /**
   * Cancels timers, aborts `step.signal`, and ends the running event and all waiting ones with `actor_stopped`. An event
   * whose transaction has begun is left to finish.
   */
  stop(): void;
}
