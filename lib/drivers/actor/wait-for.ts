import type { Clock } from '../../async/clock';
import { isThenable } from '../../async/maybe-promise';
import { waitOptionsOf, type WaitOptions } from '../../async/wait-options';
import { Snapshot, type Runtime } from '../../core';
import { WorkflowError } from '../../errors/workflow-error';
import { describeValue, quote } from '../../values/describe-value';
import { suggest } from '../../values/suggest';
import type { Actor } from './actor';

/** `stopping` is the actor's own signal. */
export async function waitFor(
  actor: Actor,
  stopping: AbortSignal,
  clock: Clock,
  goal: unknown,
  options: WaitOptions,
): Promise<Runtime> {
  const { timeout } = waitOptionsOf('waitFor', options);
  const isReached = conditionOf(goal, Snapshot.of(actor.runtime));
  const what = typeof goal === 'string' ? quote(goal) : 'the condition';

  const cleanUps: (() => void)[] = [];
  return new Promise<Runtime>((resolve, reject) => {
    const look = (runtime: Runtime): void => {
      try {
        if (isReached(runtime)) resolve(runtime);
        else if (runtime.done)
          throw new WorkflowError('not_allowed', `The execution is done, and never reached ${what}.`);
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
      reject(new WorkflowError('timeout', `The actor did not reach ${what} within ${timeout} ms.`));
    if (timeout !== undefined) cleanUps.push(clock.schedule(expire, timeout));
  }).finally(() => cleanUps.forEach((cleanUp) => cleanUp()));
}

function answerNow(answer: unknown): unknown {
  if (!isThenable(answer)) return answer;
  answer.then(undefined, () => undefined);
  throw new WorkflowError('invalid_argument', 'The condition of waitFor must answer at once, and it gave a promise.');
}

function conditionOf(goal: unknown, { configuration: { chart } }: Snapshot): (runtime: Runtime) => unknown {
  if (typeof goal === 'function') return (runtime) => answerNow((goal as (runtime: Runtime) => unknown)(runtime));
  if (typeof goal === 'string' && chart.states.get(goal)?.isHistory === false)
    return (runtime) => runtime.matches(goal);
  const hint = typeof goal === 'string' ? suggest(goal, chart.states.keys()) : '';
  throw new WorkflowError(
    'unknown_state',
    `waitFor takes a state or a function, and ${describeValue(goal)} is neither.${hint}`,
  );
}
