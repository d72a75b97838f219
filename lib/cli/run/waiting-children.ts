import type { Actor } from '../../drivers/actor/actor';
import { quote } from '../../values/describe-value';
import { inputFailure } from '../input/json-lines';

/** Rejects if the process runs out of work while `parent` has a child. Only an event could end that child. */
export async function unlessChildWaits<T>(parent: Pick<Actor, 'children'>, work: Promise<T>): Promise<T> {
  let onIdle = (): void => undefined;
  const idleness = new Promise<never>((_, reject) => {
    onIdle = () => {
      let [child] = parent.children;
      if (child === undefined) return;
      while (child.children[0] !== undefined) child = child.children[0];
      const { executionId, activeStates } = child.runtime;
      const waiting = `the child ${quote(executionId)} waits in ${activeStates.map(quote).join(', ')}`;
      reject(inputFailure(`${waiting}, and 'stemflow run' cannot send it an event. Use a worker.`));
    };
  });
  process.once('beforeExit', onIdle);
  try {
    return await Promise.race([work, idleness]);
  } finally {
    process.off('beforeExit', onIdle);
  }
}
