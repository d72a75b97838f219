import type { Target } from '../../durable/runner-context';
import { wholeNumber } from '../parameters';
import type { Visit } from '../route';
import type { EntryView, LogView } from '../views';
import { errorViewer, hasSecrets, plainErrorView } from './error-views';
import { openExecution, outlineOf } from './open-execution';
import { entriesOf } from './stored-events';

const PAGE = 50;

export async function logView(visit: Visit, target: Target): Promise<LogView> {
  const { runner } = visit;
  const before = wholeNumber(visit, 'before') ?? Infinity;
  const row = await outlineOf(runner, target);
  const last = Math.max(0, Math.min(before - 1, row.revision));
  const count = Math.min(PAGE, last);
  const entries = await entriesOf(runner, row, last - count, count);
  const viewOfError =
    hasSecrets(runner, target) && entries.some(({ error }) => error)
      ? await errorViewer(runner, await openExecution(runner, target), last)
      : plainErrorView;

  return {
    entries: entries.reverse().map((entry): EntryView => {
      const { number, at, source, event, status, deferred, from, to, component, attempt, duration, by } = entry;
      const [error, hasPayload] = [entry.error && viewOfError(entry.error), entry.payload !== undefined];
      return {
        number,
        at,
        source,
        event,
        status,
        deferred,
        from,
        to,
        component,
        attempt,
        duration,
        by,
        error,
        hasPayload,
      };
    }),
  };
}
