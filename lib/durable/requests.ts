import type { AbortScope } from '../async/abort-scope';
import { inThisContext } from '../async/async-context';
import { hasWrites, requestsOf, type CriticalSection, type EffectSource, type Request } from '../core';
import type { RunnerContext } from './runner-context';
import type { Alongside, Dispatch, ExecutionKey } from './store';

/** The commit that a request is part of. */
export interface Origin {
  readonly key: ExecutionKey;
  readonly call: AbortScope;
  /** The sender's states, for its log. */
  readonly states: readonly string[];
  /** How many starts, each by the entry hooks of the one before, have led here. */
  readonly depth: number;
}

/** A `step.enqueue` or `step.start` on a runner. */
export interface DurableRequest extends Request {
  /** Throws if the event or stage cannot be committed with it. */
  prepare(origin: Origin, source: EffectSource, event: string): Promise<Dispatch>;
}

/** What the handlers of an event or a try have added to its commit. It runs the entry hooks of executions that they start. */
export async function alongsideOf(
  { calls }: RunnerContext,
  source: EffectSource & CriticalSection,
  origin: Origin,
): Promise<Alongside> {
  const { key, call } = origin;
  // A store may run the writes of several callers from one loop.
  const write = hasWrites(source) ? inThisContext((tx: unknown) => calls.runWrites(source, key, call, tx)) : undefined;
  const dispatches: Dispatch[] = [];
  for (const { request, event } of requestsOf(source))
    dispatches.push(await (request as DurableRequest).prepare(origin, source, event));
  return { write, dispatches, call };
}
