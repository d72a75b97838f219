import { AbortScope } from '../../async/abort-scope';
import { InvocationScope } from '../../core';
import type { WorkflowError } from '../../errors/workflow-error';
import { isEventsFault } from '../commit';
import type { Alongside } from '../store';
import { childEndFrom } from './children';
import { logInvocation } from './durable-recorder';
import { leftNothingToUndo, stageToUndo } from './fit-route';
import type { Position, StoredCall } from './position';
import { alongsideTry, type InvocationWork } from './work';

/** A call that was begun, as it is stored. */
interface CallToUndo {
  readonly text: string;
  /** For a child: its end, if that came after the route's. */
  readonly ended: string | undefined;
}

/** Undoes one call, and commits that with the compensation's writes. Gives the error if it failed. */
export async function compensate(
  work: InvocationWork,
  position: Position,
  { text, ended }: CallToUndo,
  commitUndone: (alongside?: Alongside) => Promise<void>,
): Promise<WorkflowError | undefined> {
  const { runner, key, call, scope } = work;
  const end = ended === undefined ? undefined : childEndFrom(work, ended);
  if (leftNothingToUndo(end)) return void (await commitUndone());
  const stored = JSON.parse(text) as StoredCall;
  const component = position.components[stored.at] as string;
  const node = stageToUndo(scope.route, component);
  const [packet, result] = [stored.packet, stored.result].map(
    (value) => value && runner.checkpoints.restoreValue(value),
  );
  const attempt = (position.setback?.failures ?? 0) + 1;
  const signals = new AbortScope(call);
  const step = scope.stepForTry(node.component, signals, stored.call, attempt);
  const tryScope = InvocationScope.ofStep(step);
  const begunAt = scope.now;
  const log = (error?: WorkflowError): Promise<void> =>
    logInvocation(work, { event: `compensate:${component}`, component, attempt, duration: scope.now - begunAt, error });
  try {
    await call.race(Promise.resolve(node.compensate(packet, end === undefined ? result : end.packet, step, false)));
    tryScope.isOver = true;
    await commitUndone(await alongsideTry(work, tryScope));
    await runner.calls.announce(tryScope, key, call);
  } catch (thrown) {
    if (call.isAborted || !isEventsFault(thrown)) throw call.isAborted ? call.signal.reason : thrown;
    scope.reportError(thrown);
    await log(thrown);
    return Object.assign(thrown, { component });
  } finally {
    signals.release();
  }
  scope.report({ status: 'compensated', component: node.component.name, attempt });
  await log();
  return undefined;
}
