import { fieldsOfEvent, Snapshot, type PayloadField } from '../../core';
import { cancelAndTell } from '../../durable/operations/cancel';
import { send } from '../../durable/operations/send';
import { unparkAndTell, type Stuck, type UnparkAction } from '../../durable/operations/unpark';
import { errorRecord } from '../../durable/records/log-entry';
import { submissionOf } from '../../durable/records/stored-event';
import { nameOf } from '../../durable/refusals';
import type { Target } from '../../durable/runner-context';
import type { ExecutionRow } from '../../durable/store';
import { WorkflowError } from '../../errors/workflow-error';
import { badRequest, HttpError } from '../http-error';
import { wholeNumberInBody } from '../parameters';
import type { Visit } from '../route';
import type { ErrorView, SentView } from '../views';
import { errorViewOf } from './error-views';
import { misplacedSecrets } from './misplaced-secrets';
import { outlineOf } from './open-execution';
import { wasStuckAlready } from './was-stuck-already';

export async function sendEvent(visit: Visit, target: Target): Promise<SentView> {
  const { runner, session, body } = visit;
  const { event, payload, idempotencyKey } = body;
  if (typeof event !== 'string') throw badRequest("'event' must be the name of an event.");
  const check = sameExecutionCheck(visit, target);
  const { chart, secrets } = runner.core.linker.compile(target.definition);
  await runner.calls.admitRead(() => outlineOf(runner, target));
  if (!chart.events.has(event))
    throw new HttpError(422, { code: 'unknown_event', message: 'The workflow has no such event.' });

  try {
    const unlogged = [...secrets.of(event), ...misplacedSecrets(payload, secrets.of(event))];
    const submission = submissionOf(runner.checkpoints, event, payload, idempotencyKey, unlogged);
    const result = await send(runner, target, { ...submission, by: session.user, check }, undefined);
    if (result.status !== 'error') return { status: result.status, leaves: result.runtime.activeStates };
    const fields = fieldsOfEvent(runner.core, Snapshot.of(result.runtime), event);
    const error = await runner.calls.admitRead(async () =>
      errorViewOf(runner, await outlineOf(runner, target), errorRecord(result.error)),
    );
    throw new HttpError(422, withFormNames(error, fields));
  } catch (thrown) {
    if (!(thrown instanceof WorkflowError)) throw thrown;
    if (thrown.code === 'invalid_payload') throw new HttpError(422, errorRecord(thrown));
    if (thrown.code !== 'bad_checkpoint' && thrown.code !== 'checkpoint_mismatch') throw thrown;
    // The cause may quote the context. The execution's view has it without secrets.
    throw new WorkflowError(
      thrown.code,
      'The current workflow cannot open this execution, so it takes no events. The workflow may need a migration.',
    );
  }
}

export async function unparkExecution(visit: Visit, target: Target, action: UnparkAction): Promise<object> {
  const { runner, session, body } = visit;
  const [revision, parkedOnly] = [wholeNumberInBody(visit, 'revision'), body.parkedOnly === true];
  const requireSame = sameExecutionCheck(visit, target);
  const check = async (row: ExecutionRow, stuck: Stuck): Promise<void> => {
    requireSame(row);
    if (revision === undefined || (await wasStuckAlready(runner, row, stuck, revision, parkedOnly))) return;
    throw new WorkflowError(
      'conflict',
      `The execution ${nameOf(target.key)} has changed since you loaded it. Reload the page.`,
    );
  };
  await unparkAndTell(runner, target.key, action, { by: session.user, parkedOnly, check });
  return {};
}

export async function cancelExecution(visit: Visit, target: Target): Promise<object> {
  const { runner, session, body } = visit;
  const { reason } = body;
  if (reason !== undefined && typeof reason !== 'string') throw badRequest("'reason' must be a text.");
  const requireSame = sameExecutionCheck(visit, target);
  const only = (row: ExecutionRow): boolean => {
    requireSame(row);
    return true;
  };
  const options = { by: session.user, only };
  if (await runner.calls.admitWrite(() => cancelAndTell(runner, target.key, reason || undefined, options))) return {};
  throw new WorkflowError('not_allowed', `The execution ${nameOf(target.key)} has ended already.`);
}

function sameExecutionCheck(visit: Visit, { key }: Target): (row: Pick<ExecutionRow, 'id'>) => void {
  const serial = wholeNumberInBody(visit, 'serial');
  return ({ id }) => {
    if (serial === undefined || serial === id) return;
    const message = `The execution ${nameOf(key)} that you saw was removed, and a new one has its id. Reload the page.`;
    throw new WorkflowError('conflict', message);
  };
}

/** An error names a field as its class does, and the form as `@Expose` does. */
function withFormNames(error: ErrorView, fields: readonly PayloadField[] = []): ErrorView {
  if (error.fields === undefined) return error;
  const renamed = new Map<string, readonly string[]>();
  for (const [path, messages] of Object.entries(error.fields)) {
    const inForm = path.replace(/^[^.]+/, (first) => fields.find(({ property }) => property === first)?.name ?? first);
    renamed.set(inForm, [...(renamed.get(inForm) ?? []), ...messages]);
  }
  return { ...error, fields: Object.fromEntries(renamed) };
}
