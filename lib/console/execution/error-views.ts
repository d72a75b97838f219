import { SecretValues } from '../../core';
import type { ErrorRecord, Message, StoredEntry } from '../../durable/records/log-entry';
import type { RunnerContext } from '../../durable/runner-context';
import { WorkflowError } from '../../errors/workflow-error';
import type { ErrorView } from '../views';
import type { Opened } from './open-execution';

export type ErrorViewer = (error: ErrorRecord) => ErrorView;

const WHOLE = 2 ** 31 - 1;

export const plainErrorView: ErrorViewer = ({ code, message, fields }) => ({ code, message, fields });

/**
 * An error that was stored before a field was declared secret may quote its value. This hides the values that are still to be
 * found: in the context, the deferred events, the first queued event, and `entries`.
 */
export async function errorViewer(
  runner: RunnerContext,
  { target, row, content }: Opened,
  entries: readonly StoredEntry[] = [],
): Promise<ErrorViewer> {
  const { secrets } = runner.core.linker.compile(target.definition);
  if (secrets.all.length === 0) return plainErrorView;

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

/** The payload of any other entry is an operator's reason. */
export function wasSent({ source }: StoredEntry): boolean {
  return source !== 'operator';
}

export async function headOf({ store }: RunnerContext, { id }: Opened['row']): Promise<Message | undefined> {
  const [head] = await store.details.queue(id, 1, WHOLE);
  return head === undefined ? undefined : (JSON.parse(head) as Message);
}
