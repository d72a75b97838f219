import { TIME_HEADER } from '../time-header';

/** How far the runner's clock is ahead of the browser's. */
let lead = 0;

export function noteRunnerTime({ headers }: Response): void {
  const time = Number(headers.get(TIME_HEADER) ?? NaN);
  if (Number.isFinite(time)) lead = time - Date.now();
}

export function runnerTime(): number {
  return Date.now() + lead;
}
