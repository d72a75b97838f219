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
    ...(saved.invocations && {
      invocations: saved.invocations.map((each) => ({ ...each, state: each.state && rename(each.state) })),
    }),
    ...(saved.answers && { answers: saved.answers.map((answer) => ({ ...answer, step: rename(answer.step) })) }),
    memos: Object.fromEntries(memos) as Saved['memos'],
  };
}

/**
 * For a migration: gives a component a new name wherever an invocation holds a packet at it, or has a call of it to undo.
 * Inside an included flow, write the name with that of its `from` before it: `'pricing/addTax'`.
 *
 * @example
 * migrations: { 1: (saved) => renameComponent(saved, 'hotel', 'bookRoom') }
 */
export function renameComponent<Saved extends SavedExecution<unknown>>(saved: Saved, from: string, to: string): Saved {
  // What may follow a name: a flow's component, a composer's flush, a plug's end, or the number of a repeated use.
  const rename = (name: string): string =>
    name.startsWith(from) && /^(\/.*|(\.(flush|unplug|exit))?(#\d+)?)$/s.test(name.slice(from.length))
      ? to + name.slice(from.length)
      : name;
  const invocations = saved.invocations?.map((each) => ({ ...each, components: each.components.map(rename) }));
  return invocations === undefined ? saved : { ...saved, invocations };
}
