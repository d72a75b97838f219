import { andThen, attempt, type MaybePromise } from '../../async/maybe-promise';
import type { Result } from '../snapshot/runtime';
import { announce } from './announce';
import { undo } from './outcome';
import { runTurn } from './run-turn';
import type { Turn } from './turn';
import { writeInEngineTransaction } from './writes';

/** Runs a turn and commits it, for an execution that lives in memory. */
export function runAndCommit(turn: Turn): MaybePromise<Result> {
  const result = runTurn(turn);
  return result instanceof Promise || turn.effects !== undefined ? commit(result, turn) : result;
}

function commit(outcome: MaybePromise<Result>, turn: Turn): MaybePromise<Result> {
  return andThen(persist(outcome, turn), (result) => andThen<unknown, Result>(announce(turn), () => result));
}

/** Runs a turn's writes in the engine's transaction. If that fails, so has the event. */
export function persist(outcome: MaybePromise<Result>, turn: Turn): MaybePromise<Result> {
  return andThen(outcome, (result) =>
    attempt(
      () => andThen<unknown, Result>(writeInEngineTransaction(turn), () => result),
      (thrown) => undo(turn, thrown),
    ),
  );
}
