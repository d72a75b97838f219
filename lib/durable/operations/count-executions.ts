import type { CountQuery, Store, StoredCounts } from '../store';

/** How many executions of a workflow there are. Each is in exactly one of `running`, `parked` and `finished`. */
export interface ExecutionCounts<State extends string = string> {
  readonly running: number;
  /** Those that `list` gives for `parked: true`, done or not. */
  readonly parked: number;
  readonly finished: number;
  /** For each state, how many `list` gives for it. So an execution counts for a leaf and for its ancestors. */
  readonly states: Readonly<Record<State, number>>;
}

/** The states in `known` are listed first, and even if no execution is in them. */
export async function countExecutions(
  store: Store,
  query: CountQuery,
  known: readonly string[] = [],
): Promise<ExecutionCounts> {
  const counts = countsFrom(await store.count(query), known);
  return { ...counts, states: Object.fromEntries(counts.states) };
}

/** A map keeps the order of the states, even of those whose names are numbers. */
export function countsFrom(
  { byStates, parked, finished }: StoredCounts,
  known: readonly string[],
): Omit<ExecutionCounts, 'states'> & { readonly states: ReadonlyMap<string, number> } {
  const states = new Map(known.map((name) => [name, 0]));
  let total = 0;
  for (const [names, size] of byStates) {
    total += size;
    for (const name of JSON.parse(names) as string[]) states.set(name, (states.get(name) ?? 0) + size);
  }
  return { running: total - parked - finished, parked, finished, states };
}
