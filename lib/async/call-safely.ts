import { warn } from '../errors/warn';
import { messageOf } from '../values/thrown';
import { isThenable } from './maybe-promise';

/** Runs a user's code whose failure must change no result. The failure becomes a process warning, so it is not hidden. */
export function callSafely(what: string, work: () => unknown): void {
  const failed = (thrown: unknown): void => warn(`${what} failed: ${messageOf(thrown)}`);
  try {
    const result = work();
    if (isThenable(result)) result.then(undefined, failed);
  } catch (thrown) {
    failed(thrown);
  }
}
