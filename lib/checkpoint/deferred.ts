import { wouldDefer } from '../core/snapshot/deferred';
import type { Snapshot } from '../core/snapshot/snapshot';
import type { DeferredEvent } from '../execution/deferred-event';
import type { CheckpointEvent } from './checkpoint';
import type { Conversions } from './conversions';
import { restorePayload, savePayload } from './payloads';

export function savedDeferred(
  snapshot: Snapshot,
  conversions: Conversions,
  sizeLimit: number,
): CheckpointEvent[] | undefined {
  const { deferred } = snapshot.details;
  if (deferred.length === 0) return undefined;
  return deferred.map(({ event, key, at, payload }) => ({
    event,
    key,
    at,
    ...(!wouldDefer(snapshot, event) && { due: true }),
    ...savePayload(payload, conversions, sizeLimit, true),
  }));
}

export function restoredDeferred(saved: readonly CheckpointEvent[], conversions: Conversions): DeferredEvent[] {
  return saved.map((each) => ({
    event: each.event,
    key: each.key,
    at: each.at,
    payload: restorePayload(each, conversions),
  }));
}
