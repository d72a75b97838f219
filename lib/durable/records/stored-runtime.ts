import { badCheckpoint } from '../../checkpoint/check-shape';
import type { Checkpoint } from '../../checkpoint/checkpoint';
import { restore } from '../../checkpoint/restore';
import { save } from '../../checkpoint/save';
import type { Core } from '../../core/core';
import { Snapshot } from '../../core/snapshot/snapshot';
import { Trail } from '../../core/snapshot/trail';
import type { ExecutionKey, ExecutionState } from '../store';
import { packTrails, unpackTrails, type Trails } from './packed-trails';

export type StoredRuntime = Pick<ExecutionState, 'checkpoint' | 'trails' | 'states' | 'done' | 'timerAt'>;

export function storedFrom(core: Core, snapshot: Snapshot): StoredRuntime {
  const { execution, configuration, context, ledger, moves, events } = snapshot;
  const bare = new Snapshot(execution, configuration, context, ledger, core.emptyTrail, core.emptyTrail);
  return {
    checkpoint: JSON.stringify(save(core, bare)),
    trails: packTrails(moves, events),
    states: JSON.stringify(configuration.states.map(({ name }) => name)),
    done: configuration.done,
    timerAt: timerAtOf(ledger.timers),
  };
}

export function timerAtOf([first]: Checkpoint['timers']): number | null {
  return first === undefined ? null : Math.ceil(first.deadline);
}

/** The timers as they are stored, before any migration. */
export function timersOf(stored: StoredRuntime): Checkpoint['timers'] {
  return peek(stored).timers ?? [];
}

export function leavesOf(stored: StoredRuntime): readonly string[] {
  return peek(stored).activeStates ?? [];
}

/** Gives nothing of a damaged checkpoint, which is for `restore` to report. */
function peek({ checkpoint }: StoredRuntime): Partial<Checkpoint> {
  try {
    return { ...(JSON.parse(checkpoint) as Checkpoint) };
  } catch {
    return {};
  }
}

export function runtimeFrom(core: Core, definition: unknown, key: ExecutionKey, stored: StoredRuntime): Snapshot {
  const { execution, configuration, context, ledger } = restore(core, definition, stored.checkpoint, key.tenantId);
  const { history, trace } = trailsOf(stored);
  const { historyLimit } = core.settings;
  return new Snapshot(
    execution,
    configuration,
    context,
    ledger,
    Trail.of(historyLimit, history),
    Trail.of(historyLimit, trace),
  );
}

/** The whole checkpoint, for a reader that has no definition. */
export function checkpointFrom(stored: StoredRuntime): Checkpoint {
  const { history, trace } = trailsOf(stored);
  return { ...(JSON.parse(stored.checkpoint) as Checkpoint), history: history.slice(), trace: trace.slice() };
}

function trailsOf({ trails }: StoredRuntime): Trails {
  try {
    return unpackTrails(trails);
  } catch (thrown) {
    throw badCheckpoint('history', 'its stored form cannot be read', thrown);
  }
}
