import type { AbortScope } from '../../async/abort-scope';
import type { StartOptions } from '../../core';
import { WorkflowError } from '../../errors/workflow-error';
import type { Message } from '../records/log-entry';
import type { Submission } from '../records/stored-event';
import { requireSameEvent, unknownExecution } from '../refusals';
import type { RunnerContext, Target } from '../runner-context';
import type { Queueing } from '../store';
import { prepareStart, type PreparedStart } from './start';

interface Enqueuing {
  readonly submission: Submission;
  /** How to start the execution if it is absent. */
  readonly start: StartOptions | undefined;
  /** A client in a transaction of the caller's. */
  readonly transaction: unknown;
}

export async function enqueue(
  runner: RunnerContext,
  target: Target,
  enqueuing: Enqueuing,
  call: AbortScope,
): Promise<{ repeated: boolean }> {
  const { calls, store } = runner;
  const { key } = target;
  const { transaction } = enqueuing;
  let started: PreparedStart | undefined;
  const storeIn = async (queueing: Queueing): Promise<{ repeated: boolean }> => {
    const { repeated, start } = await storeEvent(runner, queueing, target, enqueuing, call);
    started = start;
    return { repeated };
  };

  if (transaction === undefined) {
    const outcome = await storeIn(store);
    await calls.announce(started?.macrostep, key, call);
    return outcome;
  }
  if (store.joinTransaction === undefined)
    throw new WorkflowError('invalid_argument', "The option 'transaction' needs a PostgresStore.");
  return store.joinTransaction(transaction, storeIn, async () => {
    // The caller may have rolled back to a savepoint of their own.
    if (started !== undefined && (await store.load(key)) !== undefined)
      await calls.announce(started.macrostep, key, call);
  });
}

async function storeEvent(
  runner: RunnerContext,
  store: Queueing,
  target: Target,
  { submission, start: options }: Enqueuing,
  call: AbortScope,
): Promise<{ repeated: boolean; start?: PreparedStart }> {
  const { key } = target;
  const { claim } = submission;
  const { message, at } = messageFor(runner, target, submission);
  let start: PreparedStart | undefined;
  // It goes round again only if another process has started the execution meanwhile.
  for (;;) {
    const outcome = await store.enqueue(key, message, at, claim);
    if (outcome === 'queued') return { repeated: false };
    if (outcome !== 'unknown') {
      if (claim !== undefined) requireSameEvent(claim, outcome);
      return { repeated: true };
    }
    if (options === undefined) throw unknownExecution(key);
    const { result, change } = (start ??= await prepareStart(runner, target, options, call));
    if (change === undefined) throw result.error;
    const dispatches = [{ type: 'enqueue', key, message, at, claim } as const, ...(change.dispatches ?? [])];
    if (await store.commit({ ...change, dispatches })) return { repeated: false, start };
  }
}

export function messageFor(
  { core }: RunnerContext,
  { definition }: Target,
  { stored, claim }: Submission,
): { message: string; at: number } {
  const at = core.settings.clock.now();
  const { ir, chart, secrets } = core.linker.compile(definition);
  const isUnknown = chart.events.has(stored.event) ? undefined : true;
  const secret = secrets.of(stored.event);
  const message: Message = {
    at,
    ...stored,
    idempotencyKey: claim?.key,
    key: crypto.randomUUID(),
    version: ir.version,
    isUnknown,
    secret: secret.length > 0 ? secret : undefined,
  };
  return { message: JSON.stringify(message), at: Math.floor(at) };
}
