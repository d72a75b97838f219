import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { EntryView, ExecutionView, LogView } from '../../views';
import { addressOf, nameOf } from '../address';
import { ErrorText } from '../parts/error-text';
import { Card, StateNames } from '../parts/layout';
import { Loaded } from '../parts/loaded';
import { Pager } from '../parts/pager';
import { ClockTime } from '../parts/time';
import { useView } from '../server';
import { counted, durationText, numberText } from '../words';
import { entryTitle } from './entry-title';
import { ValueTree } from './value-tree';

/** As many as the server gives at once. */
const PAGE = 50;

const SOURCES: Readonly<Record<string, string>> = {
  send: 'sent',
  queue: 'from the queue',

  step: 'to another execution',
  deferred: 'offered again',
};

/** The log, newest first, one page at a time. The newest page follows the execution. */
export function Timeline({ execution, before }: { execution: ExecutionView; before?: string }): VNode {
  const { revision } = execution;
  const log = useView<LogView>('log', { ...nameOf(execution), before }, { revision: before ? undefined : revision });
  const upTo = (number: number): string =>
    addressOf('execution', { ...nameOf(execution), before: number >= revision ? undefined : number + 1 });
  return (
    <Card title="Timeline" tools={<span class="faint">{counted(revision, 'entry', 'entries')}</span>}>
      <Loaded of={log}>
        {({ entries }) => {
          const [newest, oldest] = [entries[0]?.number ?? 0, entries.at(-1)?.number ?? 0];
          const links = {
            Newest: before && upTo(revision),
            Newer: before && upTo(newest + PAGE),
            Older: oldest > 1 && upTo(oldest - 1),
            Oldest: oldest > 1 && upTo(PAGE),
          };
          return (
            <>
              <ol class="timeline">
                {entries.map((entry) => (
                  <Entry key={entry.number} entry={entry} execution={execution} />
                ))}
              </ol>
              <Pager links={links}>
                {numberText(oldest)} to {numberText(newest)}
              </Pager>
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}

function Entry({ entry, execution }: { entry: EntryView; execution: ExecutionView }): VNode {
  const { number, at, source, event, status, deferred, from, to, component, attempt, duration, by, error } = entry;
  const [showsPayload, setShowsPayload] = useState(false);
  const notes = [
    SOURCES[source],
    attempt !== undefined && `try ${attempt}`,
    status === 'wait' && (deferred ? 'deferred' : 'waits'),
    duration !== undefined && durationText(duration),
    by !== undefined && `by ${by}`,
  ];
  // The entry of a failed invocation's outcome is `ok`, since its handlers ran well.
  const isFailure = source === 'invocation' && /^onError(:|$)/.test(event);
  return (
    <li class={source === 'operator' ? 'operator' : isFailure ? 'error' : status}>
      <div class="line">
        <b>{entryTitle(entry)}</b>
        {component && <span>{component}</span>}
        {JSON.stringify(from) !== JSON.stringify(to) && (
          <span class="move">
            <StateNames states={from} />
            <span aria-label="to">→</span>
            <StateNames states={to} />
          </span>
        )}
        <span class="faint">{notes.filter(Boolean).join(' · ')}</span>
        {entry.hasPayload && (
          <button class="link" aria-expanded={showsPayload} onClick={() => setShowsPayload(!showsPayload)}>
            payload
          </button>
        )}
        <span class="faint when">
          <ClockTime at={at} />
        </span>
      </div>
      {error && <ErrorText error={error.fields ? { ...error, message: '' } : error} />}
      {showsPayload && <ValueTree execution={execution} of={number} />}
    </li>
  );
}
