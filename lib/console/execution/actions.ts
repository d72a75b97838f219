import { cancelAndTell } from '../../durable/operations/cancel';
import { send } from '../../durable/operations/send';
import { unpark, type Stuck } from '../../durable/operations/unpark';
import { errorRecord, type StoredEntry } from '../../durable/records/log-entry';
import { submissionOf } from '../../durable/records/stored-event';
import { nameOf } from '../../durable/refusals';
import type { RunnerContext, Target } from '../../durable/runner-context';
import type { ExecutionRow } from '../../durable/store';
import { WorkflowError } from '../../errors/workflow-error';
import { badRequest, HttpError } from '../http-error';
import type { Visit } from '../route';
import type { SentView } from '../views';
import { entriesOf, outlineOf } from './open-execution';

/** With more entries than this since the user looked, the execution counts as changed. */
const MOST_ENTRIES_SINCE = 1000;

export async function sendEvent({ runner, session, body }: Visit, target: Target): Promise<SentView> {
  const { event, payload, idempotencyKey } = body;
  if (typeof event !== 'string') throw badRequest("'event' must be the name of an event.");
  const { chart, secrets } = runner.core.linker.compile(target.definition);
  await runner.calls.admitRead(() => outlineOf(runner, target));
  if (!chart.events.has(event))
    throw new HttpError(422, { code: 'unknown_event', message: 'The workflow has no such event.' });

  try {
    const submission = submissionOf(runner.checkpoints, event, payload, idempotencyKey, secrets.of(event));
    const result = await send(runner, target, { ...submission, by: session.user }, undefined);
    if (result.status === 'error') throw new HttpError(422, errorRecord(result.error));
    return { status: result.status, leaves: result.runtime.activeStates };
  } catch (thrown) {
    if (!(thrown instanceof WorkflowError)) throw thrown;
    if (thrown.code === 'invalid_payload') throw new HttpError(422, errorRecord(thrown));
    if (thrown.code !== 'bad_checkpoint' && thrown.code !== 'checkpoint_mismatch') throw thrown;
    // The cause may quote the context. The execution's view has it without secrets.
    throw new WorkflowError(thrown.code, "Today's definition cannot open the execution, so it takes no events.");
  }
}

export async function unparkExecution(visit: Visit, { key }: Target, action: 'retry' | 'discard'): Promise<object> {
  const { runner, session, body } = visit;
  const { revision } = body;
  if (revision !== undefined && !(typeof revision === 'number' && Number.isSafeInteger(revision) && revision >= 0))
    throw badRequest("'revision' must be a whole number.");
  const check = async (row: ExecutionRow, stuck: Stuck): Promise<void> => {
    if (revision === undefined || (await wasStuckAlready(runner, row, stuck, revision))) return;
    throw new WorkflowError('conflict', `The execution ${nameOf(key)} has moved on since you looked. Look again.`);
  };
  const { calls, changes, core, store } = runner;
  await calls.admitWrite(() => unpark(store, key, action, core.settings.clock.now(), session.user, check));
  changes.changed(key);
  return {};
}

export async function cancelExecution({ runner, session, body }: Visit, { key }: Target): Promise<object> {
  const { reason } = body;
  if (reason !== undefined && typeof reason !== 'string') throw badRequest("'reason' must be a text.");
  if (await runner.calls.admitWrite(() => cancelAndTell(runner, key, reason || undefined, { by: session.user })))
    return {};
  throw new WorkflowError('not_allowed', `The execution ${nameOf(key)} has ended already.`);
}

/** Whether the log shows that the execution was stuck at the same thing at `revision`. In doubt it was not. */
async function wasStuckAlready(
  runner: RunnerContext,
  row: ExecutionRow,
  stuck: Stuck,
  revision: number,
): Promise<boolean> {
  const count = row.revision - revision;
  if (count < 0 || count > MOST_ENTRIES_SINCE) return false;
  const since = await entriesOf(runner, row, revision, count);
  if (since.some(({ source }) => source === 'operator')) return false;

  const tries = since.filter(({ source }) => ['queue', 'timer', 'deferred'].includes(source)).length;
  // Each attempt at an event or a timer has an entry. With fewer entries than attempts, the first attempt came earlier.
  if (stuck.invocation === undefined) return tries < (stuck.attempts ?? 1);
  return tries === 0 && !since.some((entry) => mayHaveParked(entry, stuck));
}

/** An invocation is parked after a failure of its own, and comes to the fore when a state with a failing timer is left. */
function mayHaveParked({ source, error, component, from, to }: StoredEntry, stuck: Stuck): boolean {
  const isOwnFailure =
    source === 'invocation' && error !== undefined && [undefined, stuck.component].includes(component);
  return isOwnFailure || JSON.stringify(from) !== JSON.stringify(to);
}
