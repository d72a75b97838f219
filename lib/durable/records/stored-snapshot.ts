import {
  amendCheckpoint,
  unpackCheckpoint,
  type Amendment,
  type Checkpoint,
  type CheckpointEvent,
  type Checkpoints,
} from '../../checkpoint';
import { nextDeferred, type Snapshot } from '../../core';
import type { Target } from '../runner-context';
import type { ExecutionState } from '../store';

/** The columns of an execution that follow from its snapshot. */
export type StoredSnapshot = Pick<ExecutionState, 'checkpoint' | 'trails' | 'states' | 'done' | 'timerAt'>;

/** `offerAt` is when a worker is to offer the deferred events that are due, if any are. */
export function storeSnapshot(checkpoints: Checkpoints, snapshot: Snapshot, offerAt: number): StoredSnapshot {
  const { checkpoint, lists } = checkpoints.savePacked(snapshot);
  return {
    checkpoint,
    trails: lists,
    states: JSON.stringify(snapshot.configuration.states.map(({ name }) => name)),
    done: snapshot.done,
    timerAt: wakeAt(snapshot.timers, nextDeferred(snapshot) && offerAt),
  };
}

export function restoreSnapshot(checkpoints: Checkpoints, { key, definition }: Target, row: StoredSnapshot): Snapshot {
  return checkpoints.restorePacked(definition, { checkpoint: row.checkpoint, lists: row.trails }, key.tenantId);
}

/** The whole checkpoint, for a reader that has no definition. */
export function checkpointFrom(row: StoredSnapshot): Checkpoint {
  return unpackCheckpoint({ checkpoint: row.checkpoint, lists: row.trails });
}

/** Changes a stored checkpoint without its definition, for an operator. */
export function amendSnapshot(
  row: StoredSnapshot,
  change: (checkpoint: Checkpoint) => Amendment,
): Pick<StoredSnapshot, 'checkpoint' | 'done' | 'timerAt'> {
  const checkpoint = amendCheckpoint(row.checkpoint, change);
  const timerAt = wakeAt(checkpoint.timers, checkpoint.deferred?.find(({ due }) => due)?.at);
  return { checkpoint: JSON.stringify(checkpoint), done: checkpoint.done, timerAt };
}

/** A deferred event that is due wakes a worker as a timer does. */
function wakeAt(timers: Checkpoint['timers'], offerAt: number | undefined): number | null {
  const timerAt = timerAtOf(timers);
  return offerAt === undefined ? timerAt : Math.min(Math.floor(offerAt), timerAt ?? Infinity);
}

export function timerAtOf([first]: Checkpoint['timers']): number | null {
  return first === undefined ? null : Math.ceil(first.deadline);
}

/** The timers as they are stored, before any migration. */
export function timersOf(stored: StoredSnapshot): Checkpoint['timers'] {
  return peek(stored).timers ?? [];
}

export function haltOf(stored: StoredSnapshot): Checkpoint['halt'] {
  return peek(stored).halt;
}

export function parentOf(stored: StoredSnapshot): Checkpoint['parent'] {
  return peek(stored).parent;
}

/** The deferred events as they are stored. A worker asks before each event, so most texts are not parsed. */
export function deferredOf(stored: StoredSnapshot): readonly CheckpointEvent[] {
  const deferred = stored.checkpoint.includes('"deferred":[') ? peek(stored).deferred : undefined;
  return Array.isArray(deferred) ? (deferred as CheckpointEvent[]) : [];
}

export function leavesOf(stored: StoredSnapshot): readonly string[] {
  return peek(stored).activeStates ?? [];
}

/** Read from the start of the text, where it always is, since a worker asks before each event. */
export function versionOf({ checkpoint }: Pick<StoredSnapshot, 'checkpoint'>): number {
  return Number(/^{"format":\d+,"workflow":{"id":"(?:[^"\\]|\\.)*","version":(\d+)/.exec(checkpoint)?.[1] ?? 1);
}

/** Gives nothing of a damaged checkpoint, which is for `restore` to report. */
export function peek({ checkpoint }: StoredSnapshot): Partial<Checkpoint> {
  try {
    return { ...(JSON.parse(checkpoint) as Checkpoint) };
  } catch {
    return {};
  }
}
