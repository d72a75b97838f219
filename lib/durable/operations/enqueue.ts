import type { Message } from '../records/log-entry';
import type { Submission } from '../records/stored-event';
import { requireSameEvent, unknownExecution } from '../refusals';
import type { RunnerContext } from '../runner-context';
import type { ExecutionKey } from '../store';

export async function enqueue(
  { core, store }: RunnerContext,
  key: ExecutionKey,
  { stored, claim }: Submission,
): Promise<{ repeated: boolean }> {
  const at = core.settings.clock.now();
  const message: Message = { at, ...stored, idempotencyKey: claim?.key, key: crypto.randomUUID() };
  const outcome = await store.enqueue(key, JSON.stringify(message), Math.floor(at), claim);
  if (outcome === 'unknown') throw unknownExecution(key);
  if (outcome !== 'queued' && claim !== undefined) requireSameEvent(claim, outcome);
  return { repeated: outcome !== 'queued' };
}
