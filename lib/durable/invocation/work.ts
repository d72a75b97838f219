import type { AbortScope } from '../../async/abort-scope';
import type { InvocationScope } from '../../core';
import { alongsideOf } from '../requests';
import type { RunnerContext } from '../runner-context';
import type { Alongside, ExecutionKey } from '../store';
import type { Lease } from './lease';

/**
 * Called when a large run has nothing to do but wait for children. The worker calls `look` until the run goes on, and
 * with `orLetGo` once it will wait no longer. Gives a function that ends this.
 */
export type Lingering = (look: (orLetGo: boolean) => Promise<void>) => () => void;

/** What the parts of a worker's run of one invocation share. */
export interface InvocationWork {
  readonly runner: RunnerContext;
  readonly key: ExecutionKey;
  readonly lease: Lease;
  /** Aborts when the worker gives up at once: its lease is lost, or `close` has run out of time. */
  readonly call: AbortScope;
  readonly scope: InvocationScope;
  readonly linger: Lingering;
}

/** What one try has added to its commit. */
export function alongsideTry({ runner, key, call }: InvocationWork, scope: InvocationScope): Promise<Alongside> {
  const { state } = scope.invocation;
  const states = state === null ? [] : [state];
  return alongsideOf(runner, scope, { key, call, states, depth: 0 });
}
