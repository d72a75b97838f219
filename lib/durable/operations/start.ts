import type { AbortScope } from '../../async/abort-scope';
import { startMacrostep, type Macrostep, type Result, type StartOptions } from '../../core';
import { WorkflowError } from '../../errors/workflow-error';
import { changeOf, commitEvent, isEventsFault, type EventCommit } from '../commit';
import { CONFLICT, retryOnConflict } from '../conflict';
import type { SendResult } from '../durable-execution';
import { restoreSnapshot } from '../records/stored-snapshot';
import { NO_TROUBLE } from '../records/trouble';
import { alreadyStarted } from '../refusals';
import { durableMode } from '../run-mode';
import type { RunnerContext, Target } from '../runner-context';
import type { Change, ExecutionKey } from '../store';
import { reschedule } from './reschedule';

/** A start whose entry hooks have run, to be committed with something else. */
export type PreparedStart = { readonly key: ExecutionKey; readonly macrostep: Macrostep } & (
  { readonly result: Result; readonly change: Change } | { readonly result: Failed; readonly change?: undefined }
);

type Failed = Extract<Result, { status: 'error' }>;

/** An execution whose entry hooks fail is not stored, so the start can be tried again. */
export function start(
  runner: RunnerContext,
  target: Target,
  options: StartOptions,
  ifAbsent: boolean,
): Promise<SendResult> {
  const { calls, locks } = runner;
  const { key } = target;
  return calls.admitEvent(key, 'init', async (call) => {
    const { result, macrostep } = await locks.run(key, call, () =>
      retryOnConflict(key, () => tryStart(runner, target, options, ifAbsent, call)),
    );
    await calls.announce(macrostep, key, call);
    return result;
  });
}

async function tryStart(
  runner: RunnerContext,
  target: Target,
  options: StartOptions,
  ifAbsent: boolean,
  call: AbortScope,
): Promise<{ result: SendResult; macrostep?: Macrostep } | typeof CONFLICT> {
  const { key } = target;
  const macrostep = macrostepOf(runner, target, options, call);
  // The look only spares the entry hooks a run in vain, and a flow has none.
  const existing = 'input' in options && !ifAbsent ? undefined : await runner.store.load(key);
  if (existing !== undefined) {
    if (!ifAbsent) throw alreadyStarted(key);
    const runtime = restoreSnapshot(runner.checkpoints, target, existing.row);
    if (!(await reschedule(runner, key, existing.row, runtime))) return CONFLICT;
    return { result: { status: 'ok', runtime, repeated: true } };
  }
  const result = await runner.calls.runHandlers(macrostep, key, call);
  if (result.status === 'error') return { result, macrostep };

  const committed = await commitEvent(runner, commitOf(key, macrostep, result, call));
  if (committed === CONFLICT) {
    if (!ifAbsent) throw alreadyStarted(key);
    return CONFLICT;
  }
  return { result: committed instanceof WorkflowError ? macrostep.fail(committed) : result, macrostep };
}

export async function prepareStart(
  runner: RunnerContext,
  target: Target,
  options: StartOptions,
  call: AbortScope,
  depth = 0,
): Promise<PreparedStart> {
  const { key } = target;
  const { macrostep, result } = await runner.calls.runWithin(call, async (own) => {
    const macrostep = macrostepOf(runner, target, options, own);
    return { macrostep, result: await runner.calls.runHandlers(macrostep, key, own) };
  });
  if (result.status === 'error') return { key, macrostep, result };
  try {
    return { key, macrostep, result, change: await changeOf(runner, commitOf(key, macrostep, result, call), depth) };
  } catch (thrown) {
    if (!isEventsFault(thrown)) throw thrown;
    return { key, macrostep, result: macrostep.fail(thrown) as Failed };
  }
}

/** For a start that runs later than its call. Throws if a value cannot be stored. */
export function copyOfStart({ checkpoints }: RunnerContext, options: object): StartOptions {
  const copies = Object.entries(options).map(([name, value]) => [
    name,
    checkpoints.restoreValue(checkpoints.saveValue(name, value)),
  ]);
  return Object.fromEntries(copies) as StartOptions;
}

function macrostepOf(
  runner: RunnerContext,
  { key, definition }: Target,
  options: StartOptions,
  call: AbortScope,
): Macrostep {
  const { tenantId, executionId } = key;
  const mode = durableMode(runner, key, call, () => ['start']);
  return startMacrostep(runner.core, definition, { ...options, tenantId, executionId }, mode);
}

function commitOf(key: ExecutionKey, macrostep: Macrostep, result: Result, call: AbortScope): EventCommit {
  const record = { source: 'start', event: macrostep.cause } as const;
  return {
    key,
    base: undefined,
    macrostep,
    result,
    call,
    record,
    queue: { ...NO_TROUBLE, handled: 0, timersSpent: 0 },
  };
}
