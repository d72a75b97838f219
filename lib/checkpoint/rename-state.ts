import type { SavedExecution } from '../execution/saved-execution';

/**
 * For a migration: gives a state a new name wherever a saved execution holds it. The logs keep the old one.
 *
 * @example
 * migrations: { 1: (saved) => renameState(saved, 'pending', 'unpaid') }
 */
export function renameState<Saved extends SavedExecution<unknown>>(saved: Saved, from: string, to: string): Saved {
  const rename = (state: string): string => (state === from ? to : state);
  const historyStates = Object.entries(saved.historyStates).map(([state, held]) => [rename(state), held.map(rename)]);
  const memos = Object.entries(saved.memos).map(([key, memo]) => [
    key.startsWith(`${from}/`) ? to + key.slice(from.length) : key,
    memo,
  ]);
  return {
    ...saved,
    activeStates: saved.activeStates.map(rename),
    timers: saved.timers.map((timer) => ({ ...timer, state: rename(timer.state) })),
    historyStates: Object.fromEntries(historyStates) as Saved['historyStates'],
    path: saved.path.map(rename),
    ...(saved.answers && { answers: saved.answers.map((answer) => ({ ...answer, step: rename(answer.step) })) }),
    memos: Object.fromEntries(memos) as Saved['memos'],
  };
}
