import { eventTurn } from '../../core/macrostep/run-turn';
import type { Result, Runtime } from '../../core/snapshot/runtime';
import { WorkflowError } from '../../errors/workflow-error';
import { quote } from '../../values/describe-value';
import type { Committer } from '../committer';
import type { StoredEntry } from '../records/log-entry';
import { payloadFrom, type StoredEvent } from '../records/stored-payload';
import { runtimeFrom } from '../records/stored-runtime';
import { isSameTimer, NO_TROUBLE, troubleOf } from '../records/trouble';
import { requireSameEvent, unknownExecution } from '../refusals';
import type { Claim, ExecutionRow, ExecutionState, PriorClaim } from '../store';
import { OVERTAKEN, untilCommitted } from '../until-committed';
import type { Finished, Target } from './target';

export interface Sent {
  readonly stored: StoredEvent;
  readonly claim: Claim | undefined;
}

type SendResult = Result & { readonly repeated?: true };

export function send(
  committer: Committer,
  { key, definition }: Target,
  { stored, claim }: Sent,
): Promise<Finished<SendResult>> {
  const { core, store } = committer;
  let random: string | undefined;
  const drive = committer.driveFor(key, () =>
    claim ? ['key', claim.key] : ['random', (random ??= crypto.randomUUID())],
  );

  return untilCommitted<Finished<SendResult>>(key, async () => {
    const loaded = await store.load(key, { claim: claim?.key });
    if (loaded === undefined) throw unknownExecution(key);
    const { row, prior } = loaded;
    const runtime = runtimeFrom(core, definition, key, row);
    if (claim !== undefined && prior !== undefined) return { value: repeat(claim, prior, runtime) };

    const turn = eventTurn(core, runtime, stored.event, payloadFrom(stored, core.conversions), drive);
    const result = await committer.runAndCommit(turn, {
      key,
      base: row,
      entry: { source: 'send', ...stored, idempotencyKey: claim?.key },
      // A failed event has changed nothing, so it leaves its key free for another try.
      consequences: ({ status, runtime }) => ({
        ...troubleAfter(row, runtime),
        handled: row.handled,
        claim: status === 'error' ? undefined : claim,
      }),
    });
    return result === OVERTAKEN ? result : { value: result, turn };
  });
}

/** A timer that kept failing is no trouble once its state has been left. */
function troubleAfter(row: ExecutionRow, { timers }: Runtime): Pick<ExecutionState, 'trouble' | 'retryAt'> {
  const failing = troubleOf(row)?.timer;
  const isGone = failing !== undefined && !timers.some((timer) => isSameTimer(timer, failing));
  return isGone ? NO_TROUBLE : { trouble: row.trouble, retryAt: row.retryAt };
}

/** The status is that of the first time. The runtime is today's, since old ones are not kept. */
function repeat(claim: Claim, prior: PriorClaim, runtime: Runtime): SendResult {
  requireSameEvent(claim, prior);
  if (prior.entry === null) {
    throw new WorkflowError(
      'conflict',
      `The event with the idempotency key ${quote(claim.key)} is queued, and has no result yet.`,
    );
  }
  const { status, error } = JSON.parse(prior.entry) as StoredEntry;
  if (error !== undefined) {
    return {
      status: 'error',
      runtime,
      error: new WorkflowError(error.code, error.message, { fields: error.fields }),
      repeated: true,
    };
  }
  return status === 'wait'
    ? { status, runtime, wait: runtime.waiting, repeated: true }
    : { status: 'ok', runtime, repeated: true };
}
