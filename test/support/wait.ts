import { setTimeout as sleep } from 'node:timers/promises';

/** Generous, since the machine may be busy, and less than a test's timeout, which would not say what was awaited. */
export const PATIENCE = 45_000;

const tooLate = (what: unknown, patience: number) => new Error(`Waited ${patience} ms in vain for ${what}`);

/** Polls until a condition holds. A failure quotes the condition, unless `what` names it better. */
export async function until(condition: () => unknown, what: unknown = condition, patience = PATIENCE) {
  // Made now, while the stack still shows who is waiting.
  const failure = tooLate(what, patience);
  const deadline = performance.now() + patience;
  while (!(await race(condition(), failure, patience))) {
    if (performance.now() > deadline) throw failure;
    await sleep(10);
  }
}

/** Gives a deadline to a wait that does not poll, such as one for a process's output or its end. */
export function within<T>(promise: Promise<T>, what: string, patience = PATIENCE): Promise<T> {
  return race(promise, tooLate(what, patience), patience);
}

function race<T>(outcome: T | Promise<T>, failure: Error, patience: number): Promise<T> {
  let timer: NodeJS.Timeout;
  const expired = new Promise<never>((_, reject) => (timer = setTimeout(reject, patience, failure)));
  return Promise.race([outcome, expired]).finally(() => clearTimeout(timer));
}
