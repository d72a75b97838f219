import type { RunMode } from '../core';
import { digest } from './digest';
import type { ExecutionKey } from './store';

/** What tells an event from all others of its execution, and is the same on each try. `step.key` is made of it. */
export type EventIdentity =
  | readonly ['start']
  | readonly ['key', idempotencyKey: string]
  | readonly ['random', value: string]
  | readonly ['timer', state: string, index: number, deadline: number];

/** How a runner has the core run an event. `identity` is asked only if a handler reads `step.key`. */
export function durableMode({ tenantId, workflow, executionId }: ExecutionKey, identity: () => EventIdentity): RunMode {
  return {
    sync: false,
    signals: undefined,
    isExclusive: true,
    key: () => digest([tenantId, workflow, executionId, ...identity()]),
  };
}
