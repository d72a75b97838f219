import type { EntryView } from '../../views';

/** By the source of an entry, and what its event has before the colon. `$` stands for the rest. */
const TITLES: Readonly<Record<string, string>> = {
  'timer timer': 'Timer of $',
  'invocation run': 'Stage',
  'invocation invoke': 'Stage',
  'invocation compensate': 'Compensation',
  'invocation onDone': 'Invocation done',
  'invocation onError': 'Invocation failed',
  'operator retry': 'Retry of $',
  'operator discard': 'Discard of $',
  'operator cancel': 'Cancelled',
  'step enqueue': 'Event $',
  'step start': 'Start of $',
  'start reschedule': 'Schedule changed',
};

/** A user's event has its own name. The engine's own, such as `timer:open`, are put in words. */
export function entryTitle({ source, event }: Pick<EntryView, 'source' | 'event'>): string {
  const [kind, ...rest] = event.split(':');
  const title = TITLES[`${source} ${kind}`] ?? (source === 'start' ? 'Started' : undefined);
  return title?.replace('$', () => subjectOf(rest.join(':'))) ?? event;
}

function subjectOf(event: string): string {
  return event
    .replace(/^run$/, 'the route')
    .replace(/^invoke:/, 'the route of ')
    .replace(/^timer:/, 'the timer of ');
}
