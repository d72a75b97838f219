import type { MaybePromise } from '../../async/maybe-promise';
import type { Core } from '../core';
import type { Result } from '../snapshot/runtime';
import { Snapshot } from '../snapshot/snapshot';
import { succeed, undo } from './outcome';
import { beginEvent, runToCompletion } from './passes';
import { badEventName } from './refusals';
import type { Drive } from './scope';
import { Turn } from './turn';

export function eventTurn(core: Core, runtime: unknown, event: unknown, payload: unknown, drive: Drive): Turn {
  const before = Snapshot.of(runtime);
  if (typeof event !== 'string') throw badEventName(event);
  return new Turn(core, before, drive, 'event', event, payload);
}

/** Runs a turn to its result, and never throws. Its effects are left for whoever commits it. */
export function runTurn(turn: Turn): MaybePromise<Result> {
  try {
    if (turn.kind === 'event') beginEvent(turn);
    const pending = runToCompletion(turn, 0);
    return pending === undefined ? succeed(turn) : finishLater(pending, turn);
  } catch (thrown) {
    return undo(turn, thrown);
  }
}

function finishLater(pending: Promise<unknown>, turn: Turn): Promise<Result> {
  return pending.then(
    () => succeed(turn),
    (thrown: unknown) => undo(turn, thrown),
  );
}
