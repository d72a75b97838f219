import { setImmediate } from 'node:timers/promises';
import { SecretValues } from '../../core';
import type { Outline } from '../../durable/detail-store';
import type { Definition } from '../../dsl/workflow';
import type { ErrorRecord } from '../../durable/records/log-entry';
import type { RunnerContext, Target } from '../../durable/runner-context';
import type { ExecutionKey } from '../../durable/store';
import { WorkflowError } from '../../errors/workflow-error';
import { HttpError } from '../http-error';
import type { ErrorView } from '../views';
import { openExecution, type Opened } from './open-execution';
import { recentValuesBy } from './recent-values';
import { entriesOf, headOf, wasSent } from './stored-events';

export type ErrorViewer = (error: ErrorRecord) => ErrorView;

const ENTRIES_SEARCHED = 100;

/** As many as the parked page shows. */
const viewsOf = recentValuesBy<ErrorView>(1000);

export const plainErrorView: ErrorViewer = ({ code, message, fields }) => ({ code, message, fields });

/**
 * An error that was stored before a field was declared secret may quote its value. This hides the values that are still to be
 * found: in the context, the deferred events, the first queued event, and the log entries up to the number `last`.
 */
export async function errorViewer(
  runner: RunnerContext,
  { target, row, content }: Opened,
  last = row.revision,
): Promise<ErrorViewer> {
  if (!hasSecrets(runner, target)) return plainErrorView;

  const { secrets } = runner.core.linker.compile(target.definition);
  const count = Math.min(ENTRIES_SEARCHED, last);
  const entries = await entriesOf(runner, row, last - count, count);
  const values = new SecretValues();
  values.collect(content.context, secrets.all);
  const head = row.trouble === null ? undefined : await headOf(runner, row);
  values.collect(head?.payload, head?.secret ?? []);
  for (const { event, payload } of [...content.deferred, ...entries.filter(wasSent), ...(head ? [head] : [])])
    values.collect(payload, secrets.of(event));

  return ({ code, message, fields }) => {
    // The JSON parser quotes the text around the damage, which may be a part of a secret.
    const told = code === 'bad_checkpoint' ? message.replace(/is not JSON \(.*/s, 'is not JSON.') : message;
    return plainErrorView(values.redact(new WorkflowError(code, told, { fields })));
  };
}

/** For an error of an execution that is not open. It is opened only if its workflow has secrets, and once a revision. */
export async function errorViewOf(
  runner: RunnerContext,
  { id, revision, tenantId, workflow, executionId }: ExecutionKey & Pick<Outline, 'id' | 'revision'>,
  error: ErrorRecord,
): Promise<ErrorView> {
  const target = {
    key: { tenantId, workflow, executionId },
    definition: runner.definitions.get(workflow) as Definition,
  };
  if (!hasSecrets(runner, target)) return plainErrorView(error);
  const [views, key] = [viewsOf(runner), JSON.stringify([id, error])];
  const known = views.get(key, revision);
  if (known !== undefined) return known;

  // A list may open hundreds, and SQLite's reads are synchronous.
  await setImmediate();
  const opened = await openExecution(runner, target).catch((thrown: unknown) => {
    if (!(thrown instanceof HttpError)) throw thrown;
  });
  if (!opened || opened.row.id !== id) return { code: error.code, message: 'The execution has just been removed.' };
  return views.set(key, revision, key.length, (await errorViewer(runner, opened))(error));
}

export function hasSecrets({ core }: RunnerContext, { definition }: Target): boolean {
  return core.linker.compile(definition).secrets.all.length > 0;
}
