import type { AbortScope } from '../async/abort-scope';
import type { RunMode } from '../core';
import type { Timer } from '../execution/timer';
import { digest } from '../values/digest';
import type { Message } from './records/log-entry';
import type { RunnerContext } from './runner-context';
import type { ExecutionKey, ExecutionRow } from './store';

/** What tells an event from all others of its execution, and is the same on each try. `step.key` is made of it. */
export type EventIdentity =
  | readonly ['start']
  | readonly ['invocation', id: string]
  | readonly ['key', idempotencyKey: string]
  | readonly ['random', value: string]
  | readonly ['timer', state: string, index: number, deadline: number, timersSpent?: number];

export function messageIdentity({ idempotencyKey, key }: Message): EventIdentity {
  return idempotencyKey === undefined ? ['random', key] : ['key', idempotencyKey];
}

/** A timer with no delay can start again within its millisecond, so its deadline is not enough. */
export function timerIdentity({ state, index, delay, deadline }: Timer, { timersSpent }: ExecutionRow): EventIdentity {
  return delay < 1 && timersSpent > 0
    ? ['timer', state, index, deadline, timersSpent]
    : ['timer', state, index, deadline];
}

/** How a runner has the core run an event. `identity` is asked only if a handler reads `step.key`. */
export function durableMode(
  { dispatcher }: Pick<RunnerContext, 'dispatcher'>,
  { tenantId, workflow, executionId }: ExecutionKey,
  call: AbortScope,
  identity: () => EventIdentity,
): RunMode {
  return {
    sync: false,
    signals: call,
    isExclusive: true,
    dispatcher,
    key: () => digest([tenantId, workflow, executionId, ...identity()]),
  };
}
