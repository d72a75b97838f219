import { WorkflowError } from '../../errors/workflow-error';
import type { LinkedRoute } from '../../pipeline/link-route';
import { cancelAndTell } from '../operations/cancel';
import { messageFor } from '../operations/enqueue';
import { submissionOf } from '../records/stored-event';
import { checkpointFrom } from '../records/stored-snapshot';
import type { ExecutionRow } from '../store';
import { END_OF_BATCH, ENDED_BATCH, type Position, type StoredChild } from './position';
import type { InvocationWork } from './work';

type Parent = Pick<InvocationWork, 'runner' | 'key' | 'lease'>;

/**
 * Cancels the children of a route that is over, or queues their `cancelWith`. Gives false while one has yet to end. Each of
 * these calls is harmless to repeat, so none needs to commit with the position. With no `route`, all are cancelled.
 */
export async function stopChildren(
  work: Parent,
  { tokens, components, childrenTold }: Position,
  route: LinkedRoute | undefined,
): Promise<boolean> {
  const running = async (): Promise<typeof tokens> => {
    const ends = await readEnds(work);
    return tokens.filter(({ child }) => child !== undefined && !ends.has(child.place));
  };
  for (const { at, child } of childrenTold ? [] : await running()) {
    const node = route?.children.find(({ name }) => name === components[at as number]);
    await stop(work, child as StoredChild, node?.component.cancelWith);
  }
  return (await running()).length === 0;
}

/** The stored ends of the children that the route has not taken, by place. */
export async function readEnds({ runner, lease }: Parent): Promise<Map<number, string>> {
  await lease.poll();
  const { reports } = lease;
  const rows = await runner.store.invocations.lastPackets(lease.id, ENDED_BATCH, END_OF_BATCH);
  lease.reportsRead = reports;
  return new Map(rows.map(([, place, text]) => [place, text]));
}

async function stop(
  { runner, key: parent, lease }: Parent,
  child: StoredChild,
  event: string | undefined,
): Promise<void> {
  const key = { tenantId: parent.tenantId, workflow: child.workflow, executionId: child.executionId };
  const definition = runner.definitions.get(child.workflow);
  // Since its end was looked for, the child may have ended, been removed, and left its id to another execution.
  const isOwn = (row: ExecutionRow): boolean => checkpointFrom(row).parent?.invocation === lease.id;
  if (event !== undefined && definition !== undefined) {
    const row = (await runner.store.load(key))?.row;
    if (row === undefined || row.done || !isOwn(row)) return;
    const submission = submissionOf(runner.checkpoints, event, undefined, `cancel ${lease.id}`, []);
    const { message, at } = messageFor(runner, { key, definition }, submission);
    return void (await runner.store.enqueue(key, message, at, submission.claim));
  }
  await cancelAndTell(runner, key, 'Its parent no longer needs it.', { only: isOwn }).catch((thrown: unknown) => {
    if (!(thrown instanceof WorkflowError) || thrown.code !== 'unknown_execution') throw thrown;
  });
}
