import { sleep } from '../async/real-time';
import { WorkflowError } from '../errors/workflow-error';
import { nameOf } from './refusals';
import type { ExecutionKey } from './store';

/** What a try gives when another process committed first. */
export const CONFLICT = Symbol('conflict');

const MOST_TRIES = 200;
const LONGEST_PAUSE = 50;

/** Loads, runs and commits again until no one else gets in between. Pauses are random, so that two processes do not keep colliding. */
export async function retryOnConflict<T>(key: ExecutionKey, attempt: () => Promise<T | typeof CONFLICT>): Promise<T> {
  for (let tries = 1; ; tries++) {
    const outcome = await attempt();
    if (outcome !== CONFLICT) return outcome;
    if (tries === MOST_TRIES) {
      const message = `Others changed the execution ${nameOf(key)} ${MOST_TRIES} times while this event ran, so it was not applied. For a busy execution, use enqueue.`;
      throw new WorkflowError('conflict', message);
    }
    if (tries > 1) await sleep(Math.random() * Math.min(tries, LONGEST_PAUSE));
  }
}
