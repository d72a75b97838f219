import type { Stuck } from '../../durable/operations/unpark';
import type { StoredEntry } from '../../durable/records/log-entry';
import type { RunnerContext } from '../../durable/runner-context';
import type { ExecutionRow } from '../../durable/store';
import { entriesOf } from './stored-events';

/** With more entries than this since the user looked, the execution counts as changed. */
const MOST_ENTRIES_SINCE = 1000;

/** Whether the log shows that the execution was stuck at the same thing at `revision`. In doubt it was not. */
export async function wasStuckAlready(
  runner: RunnerContext,
  row: ExecutionRow,
  stuck: Stuck,
  revision: number,
  parkedOnly: boolean,
): Promise<boolean> {
  const count = row.revision - revision;
  if (count < 0 || count > MOST_ENTRIES_SINCE) return false;
  const since = await entriesOf(runner, row, revision, count);
  if (since.some(({ source }) => source === 'operator')) return false;

  const tries = since.filter(({ source }) => ['queue', 'timer', 'deferred'].includes(source)).length;
  // Each attempt at an event or a timer has an entry. With fewer entries than attempts, the first attempt came earlier.
  if (stuck.invocation === undefined) return tries < (stuck.attempts ?? 1);
  // After a try, the user may have meant that event, unless they chose among what is parked.
  return (parkedOnly || tries === 0) && !since.some((entry) => mayHaveParked(entry, stuck));
}

/** An invocation is parked after a failure of its own, and comes to the fore when a state with a failing timer is left. */
function mayHaveParked({ source, error, component, from, to }: StoredEntry, stuck: Stuck): boolean {
  const isOwnFailure =
    source === 'invocation' && error !== undefined && [undefined, stuck.component].includes(component);
  return isOwnFailure || JSON.stringify(from) !== JSON.stringify(to);
}
