import { useEffect, useState } from 'preact/hooks';
import type { ErrorView, ExecutionName, ExecutionView } from '../views';
import { addressOf, nameOf, type Query } from './address';
import { noteRunnerTime } from './runner-time';

/** A request that failed. `status` is 0 if no answer came. */
export class Failure extends Error {
  constructor(
    readonly status: number,
    readonly view: ErrorView,
  ) {
    super(view.message);
  }
}

/** With both `view` and `failure`, the view is the last one that came. */
export interface Loading<View> {
  readonly view?: View;
  readonly failure?: Failure;
  readonly reload: () => void;
}

const RECONNECT_AFTER = 2000;
const SIGNED_OUT = { code: 'unauthorized', message: 'You are no longer signed in.' };

async function ask<View>(address: string, options: RequestInit): Promise<View> {
  const response = await fetch(address, { ...options, redirect: 'manual' }).catch(() => {
    throw new Failure(0, { code: 'unreachable', message: 'The server does not answer.' });
  });
  if (response.type === 'opaqueredirect') throw new Failure(401, SIGNED_OUT);
  noteRunnerTime(response);
  const body: unknown = await response.json().catch(() => undefined);
  if (response.ok && body !== undefined) return body as View;
  // A proxy may have answered, in words of its own.
  const isOurs = typeof (body as Partial<ErrorView> | undefined)?.message === 'string';
  const unknown = { code: 'failed', message: `The server answered with the status ${response.status}.` };
  throw new Failure(response.status, isOurs ? (body as ErrorView) : response.status === 401 ? SIGNED_OUT : unknown);
}

export function post<View>(route: string, query: Query, body: object): Promise<View> {
  const headers = { 'content-type': 'application/json' };
  return ask(addressOf(`api/${route}`, query), { method: 'POST', headers, body: JSON.stringify(body) });
}

function useIsVisible(): boolean {
  const [isVisible, setIsVisible] = useState(!document.hidden);
  useEffect(() => {
    const update = (): void => setIsVisible(!document.hidden);
    document.addEventListener('visibilitychange', update);
    return () => document.removeEventListener('visibilitychange', update);
  }, []);
  return isVisible;
}

/**
 * Reads a view, again when `revision` changes, and again `every` so many milliseconds while the tab is in front. One
 * request runs at a time, so a slow answer is never overtaken, nor dropped for a newer request.
 */
export function useView<View>(
  route: string,
  query: Query = {},
  { every, revision }: { every?: number; revision?: number | string } = {},
): Loading<View> {
  const address = addressOf(`api/${route}`, query);
  const [last, setLast] = useState<{ address: string; view?: View; failure?: Failure }>();
  const [reader, setReader] = useState<{ read(): void }>();
  const isVisible = useIsVisible();

  useEffect(() => {
    const stop = new AbortController();
    let [isReading, isOutdated] = [false, false];
    async function read(): Promise<void> {
      isOutdated = true;
      if (isReading) return;
      for (isReading = true; isOutdated && !stop.signal.aborted;) {
        isOutdated = false;
        const answer = await ask<View>(address, { signal: stop.signal }).then(
          (view) => ({ view }),
          (failure: Failure) => ({ failure }),
        );
        if (stop.signal.aborted) return;
        setLast((before) => ({ address, view: before?.address === address ? before.view : undefined, ...answer }));
      }
      isReading = false;
    }
    setReader({ read: () => void read() });
    return () => stop.abort();
  }, [address]);

  useEffect(() => reader?.read(), [reader, revision]);

  useEffect(() => {
    if (every === undefined || !isVisible) return;
    const timer = setTimeout(() => reader?.read(), every);
    return () => clearTimeout(timer);
  }, [last, isVisible]);

  return { ...(last?.address === address && last), reload: () => reader?.read() };
}

/** An execution as it changes. A hidden tab lets go of its stream, since a browser has only six connections to a server. */
export function useLiveExecution(name: ExecutionName): Loading<ExecutionView> {
  const [last, setLast] = useState<{ view?: ExecutionView; failure?: Failure }>({});
  const [round, setRound] = useState(0);
  const reload = (): void => setRound((before) => before + 1);
  const isVisible = useIsVisible();

  useEffect(() => {
    const stop = new AbortController();
    let stream: EventSource | undefined;
    let timer: number | undefined;

    // A stream does not say why it failed. So each round begins with a plain request, which does.
    ask<ExecutionView>(addressOf('api/execution', nameOf(name)), { signal: stop.signal }).then(
      (view) => {
        if (stop.signal.aborted) return;
        setLast({ view });
        if (!isVisible) return;
        stream = new EventSource(addressOf('api/live', nameOf(name)));
        stream.onmessage = ({ data }) => setLast({ view: JSON.parse(data as string) as ExecutionView });
        stream.addEventListener('gone', reconnect);
        stream.onerror = reconnect;
      },
      (failure: Failure) => {
        if (stop.signal.aborted) return;
        const mayPass = failure.status === 0 || failure.status >= 500;
        setLast((before) => ({ view: mayPass ? before.view : undefined, failure }));
        if (mayPass) reconnect();
      },
    );

    function reconnect(): void {
      stream?.close();
      timer = setTimeout(reload, RECONNECT_AFTER);
    }
    return () => {
      stop.abort();
      stream?.close();
      clearTimeout(timer);
    };
  }, [round, isVisible]);

  return { ...last, reload };
}
