import { once } from 'node:events';
import type { Runner } from 'stemflow';

const parentGone = new AbortController();
process.once('disconnect', () => parentGone.abort());

/** Calls the service in the parent process. One call at a time, so the next message is the answer. */
export async function askParent(request: object, signal?: AbortSignal): Promise<string> {
  process.send?.(request);
  const signals = signal ? [parentGone.signal, signal] : [parentGone.signal];
  const [answer] = (await once(process, 'message', { signal: AbortSignal.any(signals) })) as [string];
  return answer;
}

/** The child's side of a `WorkerProcess`: works until the parent lets go. `stemflow worker` does this for an application. */
export function serveParent(open: (location: string) => Promise<Runner>): void {
  work(open).catch((error: unknown) => {
    console.error(error);
    process.exit(1);
  });
}

async function work(open: (location: string) => Promise<Runner>): Promise<void> {
  const runner = await open(process.env.STEMFLOW_STORE ?? '');
  try {
    await runner.work({ concurrency: 1, invocations: 1 });
    if (!process.connected) return;
    process.send?.('ready');
    await once(process, 'disconnect');
  } finally {
    await runner.close();
  }
}
