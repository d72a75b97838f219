import type { Message } from '../records/log-entry';
import type { Submission } from '../records/stored-event';
import { requireSameEvent, unknownExecution } from '../refusals';
import type { RunnerContext, Target } from '../runner-context';

export async function enqueue(
  { core, store }: RunnerContext,
  { key, definition }: Target,
  { stored, claim }: Submission,
): Promise<{ repeated: boolean }> {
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
  const outcome = await store.enqueue(key, JSON.stringify(message), Math.floor(at), claim);
  if (outcome === 'unknown') throw unknownExecution(key);
  if (outcome !== 'queued' && claim !== undefined) requireSameEvent(claim, outcome);
  return { repeated: outcome !== 'queued' };
}
