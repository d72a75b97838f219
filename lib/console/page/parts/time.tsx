import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { runnerTime } from '../runner-time';
import { distanceText } from '../words';

const EXACT = new Intl.DateTimeFormat('en', { dateStyle: 'medium', timeStyle: 'long', hourCycle: 'h23' });
const CLOCK = new Intl.DateTimeFormat('en', {
  month: 'short',
  day: 'numeric',
  hour: '2-digit',
  minute: '2-digit',
  second: '2-digit',
  hourCycle: 'h23',
});

function Moment({ at, text }: { at: number; text: (date: Date) => string }): VNode {
  const date = new Date(at);
  // A delay can be so long that its end is no date.
  if (Number.isNaN(date.getTime())) return <span>never</span>;
  return (
    <time dateTime={date.toISOString()} title={EXACT.format(date)}>
      {text(date)}
    </time>
  );
}

/** The runner's time. It renders its component again each second. */
export function useNow(): number {
  const [, setNow] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  return runnerTime();
}

/** Such as "5 min. ago". */
export function RelativeTime({ at }: { at: number }): VNode {
  const now = useNow();
  return <Moment at={at} text={() => distanceText(at - now)} />;
}

export function ClockTime({ at }: { at: number }): VNode {
  return <Moment at={at} text={(date) => CLOCK.format(date)} />;
}
