import { unparkAndTell, type Stuck } from '../../durable/operations/unpark';
import type { ExecutionRow } from '../../durable/store';
import { WorkflowError, type ErrorCode } from '../../errors/workflow-error';
import { badRequest } from '../http-error';
import type { Visit } from '../route';
import type { RetriedView } from '../views';
import { groupKeyOf, partOfGroup, type Parked } from './parked-groups';

const RETRIED_AT_ONCE = 100;

/** These concern one execution, and do not stop the retry of the others. */
const SKIPPED: readonly ErrorCode[] = [
  'not_allowed',
  'unknown_execution',
  'conflict',
  'bad_checkpoint',
  'limit_exceeded',
];

/** `next` only moves forward, so an execution that parks again is not met a second time. */
export async function retryGroup(visit: Visit): Promise<RetriedView> {
  const { key, after } = visit.body;
  if (typeof key !== 'string' || key === '') throw badRequest("'key' must be the key of a group.");
  const { members, next } = await visit.runner.calls.admitRead(() => partOfGroup(visit, key, after, RETRIED_AT_ONCE));
  let retried = 0;
  // One at a time, which leaves the store's connections to the application.
  for (const member of members) if (await retry(visit, member)) retried++;
  return { retried, skipped: members.length - retried, next };
}

async function retry({ runner, session }: Visit, member: Parked): Promise<boolean> {
  const { tenantId, workflow, executionId } = member.row;
  const check = (row: ExecutionRow, { error }: Stuck): void => {
    if (row.id !== member.row.id || groupKeyOf(error, executionId) !== member.key)
      throw new WorkflowError('conflict', 'The execution is no longer parked with this error.');
  };
  try {
    await unparkAndTell(runner, { tenantId, workflow, executionId }, 'retry', {
      by: session.user,
      parkedOnly: true,
      check,
    });
    return true;
  } catch (thrown) {
    if (thrown instanceof WorkflowError && SKIPPED.includes(thrown.code)) return false;
    throw thrown;
  }
}
