import type { Clock } from '../../async/clock';
import { waitOptionsOf, type WaitOptions } from '../../async/wait-options';
import { Snapshot, type Runtime } from '../../core';
import { WorkflowError } from '../../errors/workflow-error';
import { Goal } from '../goal';
import type { Actor } from './actor';

/** `stopping` is the actor's own signal. */
export async function waitFor(
  actor: Actor,
  stopping: AbortSignal,
  clock: Clock,
  argument: unknown,
  options: WaitOptions,
): Promise<Runtime> {
  const { timeout } = waitOptionsOf('waitFor', options);
  const goal = new Goal(argument, Snapshot.of(actor.runtime).configuration.chart);

  const cleanUps: (() => void)[] = [];
  return new Promise<Runtime>((resolve, reject) => {
    const look = (runtime: Runtime): void => {
      try {
        if (goal.isReachedBy(runtime)) resolve(runtime);
        else if (runtime.done) throw goal.neverReached();
      } catch (thrown) {
        reject(thrown);
      }
    };
    look(actor.runtime);
    cleanUps.push(actor.subscribe(look));

    for (const signal of options.signal === undefined ? [stopping] : [stopping, options.signal]) {
      const abort = (): void => {
        // An earlier subscriber may stop the actor on the very event that is waited for.
        look(actor.runtime);
        reject(signal.reason);
      };
      if (signal.aborted) abort();
      signal.addEventListener('abort', abort);
      cleanUps.push(() => signal.removeEventListener('abort', abort));
    }
    const expire = (): void =>
      reject(new WorkflowError('timeout', `The actor did not reach ${goal.label} within ${timeout} ms.`));
    if (timeout !== undefined) cleanUps.push(clock.schedule(expire, timeout));
  }).finally(() => cleanUps.forEach((cleanUp) => cleanUp()));
}
