import { eventMacrostep, type Macrostep, type Result, type RunMode, type Runtime, type StartOptions } from '../../core';
import { keptEventName } from '../../errors/error-text';
import { WorkflowError } from '../../errors/workflow-error';
import { quote } from '../../values/describe-value';
import { besideQueue, commitEvent } from '../commit';
import { CONFLICT, retryOnConflict } from '../conflict';
import type { SendResult } from '../durable-execution';
import { EventRun } from '../event-run';
import type { ErrorRecord, StoredEntry } from '../records/log-entry';
import type { Submission } from '../records/stored-event';
import { restoreSnapshot } from '../records/stored-snapshot';
import { requireSameEvent, unknownExecution } from '../refusals';
import { durableMode } from '../run-mode';
import type { RunnerContext, Target } from '../runner-context';
import type { Claim, PriorClaim } from '../store';
import { DeferredOffers } from './offer-deferred';
import { prepareStart } from './start';

/** The answer to a send, and the macrosteps to announce. */
interface Sent {
  readonly result: SendResult;
  readonly macrosteps: readonly Macrostep[];
}

/** Handles an event in this process, and answers once its result is on disk. */
export function send(
  runner: RunnerContext,
  target: Target,
  submission: Submission,
  start: StartOptions | undefined,
): Promise<SendResult> {
  const { calls, locks } = runner;
  const { key } = target;
  const { stored, claim } = submission;

  return calls.admitEvent(key, stored.event, async (call) => {
    let random: string | undefined;
    const mode = durableMode(runner, key, call, () =>
      claim ? ['key', claim.key] : ['random', (random ??= crypto.randomUUID())],
    );
    const run = new EventRun(calls, key, call);
    const offers = new DeferredOffers(runner, target);
    try {
      return await locks.run(key, call, async () =>
        offers.offerAfter(
          await retryOnConflict(key, () => trySend(runner, target, submission, start, mode, run, offers)),
        ),
      );
    } finally {
      await offers.announce(call);
    }
  });
}

/** Loads the execution, runs the event and commits it, unless another process has committed meanwhile. */
async function trySend(
  runner: RunnerContext,
  target: Target,
  { stored, logged, claim, by, check }: Submission,
  startOptions: StartOptions | undefined,
  mode: RunMode,
  run: EventRun,
  offers: DeferredOffers,
): Promise<Sent | typeof CONFLICT> {
  const { checkpoints, core, store } = runner;
  const { key } = target;
  const loaded = await store.load(key, { claim: claim?.key });
  const start =
    loaded === undefined && startOptions ? await prepareStart(runner, target, startOptions, run.call) : undefined;
  if (start?.result.status === 'error') return { result: start.result, macrosteps: [start.macrostep] };
  const row = loaded?.row ?? (start?.change && { ...start.change.state, id: 0, revision: 1, queued: 0 });
  if (row === undefined) throw unknownExecution(key);
  check?.(row);
  const prior = loaded?.prior;
  const snapshot = restoreSnapshot(checkpoints, target, row);
  if (await offers.offerEarlier(snapshot)) return CONFLICT;
  if (claim !== undefined && prior !== undefined)
    return { result: repeatedResult(claim, prior, snapshot), macrosteps: [] };

  const ran = await run.on(row, snapshot, () =>
    eventMacrostep(core, snapshot, stored.event, checkpoints.restorePayload(stored), mode),
  );
  const { macrostep } = ran;
  let { result } = ran;

  const commit = (result: Result): ReturnType<typeof commitEvent> => {
    const { queue, endsTry } = besideQueue(row, result.runtime);
    return commitEvent(
      runner,
      {
        key,
        base: row,
        macrostep,
        result,
        call: run.call,
        record: {
          source: 'send',
          event: keptEventName(stored.event),
          payload: logged.payload,
          types: logged.types,
          idempotencyKey: claim?.key,
          by,
        },
        queue,
        endsTry,
        offersDeferred: result.status !== 'error',
        // A failed event has changed nothing, so it leaves its key free for another try.
        claim: result.status === 'error' ? undefined : claim,
      },
      start?.change,
    );
  };
  // The start is stored with its event or not at all.
  const isDropped = (): boolean => start !== undefined && result.status === 'error';
  let committed = isDropped() ? undefined : await commit(result);
  if (committed instanceof WorkflowError) {
    result = macrostep.fail(committed);
    committed = isDropped() ? undefined : await commit(result);
  }
  if (committed === CONFLICT) return CONFLICT;
  return { result, macrosteps: start && committed ? [start.macrostep, macrostep] : [macrostep] };
}

const DROPPED: ErrorRecord = { code: 'cancelled', message: 'The execution was cancelled while the event was queued.' };

/** The status is that of the first time. The runtime is today's, since old ones are not kept. */
function repeatedResult(claim: Claim, prior: PriorClaim, runtime: Runtime): SendResult {
  requireSameEvent(claim, prior);
  if (prior.entry === null) {
    const message = `The event with the idempotency key ${quote(claim.key)} is queued, and has no result yet.`;
    throw new WorkflowError('conflict', message);
  }
  const { status, source, event, deferred, error: failure } = JSON.parse(prior.entry) as StoredEntry;
  const error = source === 'operator' && event === 'cancel' ? DROPPED : failure;
  if (error !== undefined) {
    const { code, message, fields } = error;
    return { status: 'error', runtime, error: new WorkflowError(code, message, { fields }), repeated: true };
  }
  return status === 'wait'
    ? { status, runtime, wait: runtime.waiting, ...(deferred && { deferred }), repeated: true }
    : { status: 'ok', runtime, repeated: true };
}
