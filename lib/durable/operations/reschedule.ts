import type { Snapshot } from '../../core';
import type { Timer } from '../../execution/timer';
import { besideQueue } from '../commit';
import { cancelDropped } from '../invocation/commands';
import type { StoredEntry } from '../records/log-entry';
import { storeSnapshot, timersOf } from '../records/stored-snapshot';
import type { RunnerContext } from '../runner-context';
import type { ExecutionKey, ExecutionRow } from '../store';

/**
 * Stores a restored snapshot if the definition has given it other cron timers, since workers go by the stored deadline.
 * Gives false on a conflict.
 */
export async function reschedule(
  { checkpoints, core, store }: RunnerContext,
  key: ExecutionKey,
  row: ExecutionRow,
  snapshot: Snapshot,
): Promise<boolean> {
  if (schedulesOf(snapshot.timers) === schedulesOf(timersOf(row))) return true;
  const at = core.settings.clock.now();
  const { queue, endsTry } = besideQueue(row, snapshot);
  const stored = storeSnapshot(checkpoints, snapshot, at);
  const state = { ...row, ...queue, ...stored, awaitedVersion: null, updatedAt: Math.floor(at) };
  const states = snapshot.activeStates;
  const entry: StoredEntry = { at, source: 'start', event: 'reschedule', from: states, to: states, status: 'ok' };
  const commands = cancelDropped(row, snapshot);
  return (await store.commit({ key, base: row, state, entry: JSON.stringify(entry), commands, endsTry })) !== false;
}

function schedulesOf(timers: readonly Timer[]): string {
  return timers
    .flatMap(({ cron, timeZone }) => (cron === undefined ? [] : JSON.stringify([cron, timeZone])))
    .sort()
    .join();
}
