import type { Target } from '../../durable/runner-context';
import type { Visit } from '../route';
import type { EntryView, LogView } from '../views';
import { errorViewer, plainErrorView } from './error-views';
import { entriesOf, openExecution, outlineOf } from './open-execution';
import { wholeNumber } from './parameters';

const PAGE = 50;

export async function logView(visit: Visit, target: Target): Promise<LogView> {
  const { runner } = visit;
  const before = wholeNumber(visit, 'before') ?? Infinity;
  const row = await outlineOf(runner, target);
  const read = (last: number): ReturnType<typeof entriesOf> =>
    entriesOf(runner, row, Math.max(0, last - PAGE), Math.max(0, Math.min(PAGE, last)));
  const last = Math.min(before - 1, row.revision);
  const entries = await read(last);

  const mayQuoteSecret =
    runner.core.linker.compile(target.definition).secrets.all.length > 0 && entries.some(({ error }) => error);
  // The entry of a discarded or deferred event has an error, and an earlier entry has the payload.
  const viewOfError = mayQuoteSecret
    ? await errorViewer(runner, await openExecution(runner, target), [...(await read(last - PAGE)), ...entries])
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
