import { realTime } from './real-time';

/** Starts `work` at each interval, unless it is still running. Gives a function that stops, and waits for a last run. */
export function repeat(interval: number, work: () => Promise<unknown>): () => Promise<void> {
  let running: Promise<unknown> | undefined;
  const timer = realTime.setInterval(() => void (running ??= work().finally(() => (running = undefined))), interval);
  return async () => {
    realTime.clearInterval(timer);
    await running;
  };
}
