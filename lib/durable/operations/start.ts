import type { AbortScope } from '../../async/abort-scope';
import { startMacrostep, type Macrostep, type Result, type StartOptions } from '../../core';
import { WorkflowError } from '../../errors/workflow-error';
import { commitEvent } from '../commit';
import { CONFLICT } from '../conflict';
import { NO_TROUBLE } from '../records/trouble';
import { alreadyStarted } from '../refusals';
import { durableMode } from '../run-mode';
import type { RunnerContext, Target } from '../runner-context';

/** An execution whose entry hooks fail is not stored, so the start can be tried again. */
export function start(runner: RunnerContext, target: Target, options: StartOptions): Promise<Result> {
  const { calls, locks } = runner;
  const { key } = target;
  return calls.admitEvent(key, 'init', async (call) => {
    const { result, macrostep } = await locks.run(key, call, () => tryStart(runner, target, options, call));
    await calls.announce(macrostep, key, call);
    return result;
  });
}

async function tryStart(
  runner: RunnerContext,
  { key, definition }: Target,
  options: StartOptions,
  call: AbortScope,
): Promise<{ result: Result; macrostep: Macrostep }> {
  const { tenantId, executionId } = key;
  const mode = durableMode(key, call, () => ['start']);
  const macrostep = startMacrostep(runner.core, definition, { ...options, tenantId, executionId }, mode);
  if ((await runner.store.load(key)) !== undefined) throw alreadyStarted(key);
  const result = await runner.calls.runHandlers(macrostep, key, call);
  if (result.status === 'error') return { result, macrostep };

  const record = { source: 'start', event: macrostep.cause } as const;
  const queue = { ...NO_TROUBLE, handled: 0, timersSpent: 0 };
  const committed = await commitEvent(runner, { key, base: undefined, macrostep, result, call, record, queue });
  if (committed === CONFLICT) throw alreadyStarted(key);
  return { result: committed instanceof WorkflowError ? macrostep.fail(committed) : result, macrostep };
}
