import type { InvocationCommand } from '../invocation-rows';
import { dueAt } from '../records/due-item';
import { loadedFrom, loadQuery } from '../sql/reads';
import type { SqlAccess } from '../sql/sql-access';
import { commitWrite, enqueueWrite } from '../sql/writes';
import type { Change, Claim, Committed, Dispatch, ExecutionKey, PriorClaim, Queueing, WorkKey } from '../store';
import type { JobQueues } from './job-queues';

/** How a store has workers look at what a commit has made due. */
export interface Jobs {
  readonly events: JobQueues;
  wakeInvocation(key: WorkKey, now: number): Promise<void>;
}

export type AddJobs = (jobs: Jobs) => Promise<unknown>;

const MAKES_DUE: readonly InvocationCommand['type'][] = ['start', 'cancel', 'resume', 'report'];

/** Commits and enqueues, each with the jobs that it calls for, on the store's connections or in a caller's transaction. */
export class Commits implements Queueing {
  constructor(
    private readonly sql: Pick<SqlAccess, 'read' | 'write'>,
    /** Adds the jobs once the writes so far are committed. Never rejects, since the sweep adds a job that is lost. */
    private readonly afterCommit: (add: AddJobs) => Promise<void>,
  ) {}

  readonly write: SqlAccess['write'] = async (own, alongside) => {
    const changed = await this.sql.write(own, alongside);
    const dispatches = alongside?.dispatches ?? [];
    if (changed !== undefined && dispatches.length > 0)
      await this.afterCommit((jobs) => afterDispatches(jobs, dispatches));
    return changed;
  };

  async commit(change: Change): Promise<Committed | false> {
    const changed = await this.write(commitWrite(change, 'FOR UPDATE'), change);
    if (changed === undefined) return false;
    const committed = { queued: Number(changed.queued) };
    await this.afterCommit((jobs) => afterChange(jobs, change, committed));
    return committed;
  }

  async enqueue(
    key: ExecutionKey,
    message: string,
    at: number,
    claim?: Claim,
  ): Promise<'queued' | 'unknown' | PriorClaim> {
    for (;;) {
      const changed = await this.write(enqueueWrite(key, message, at, claim));
      if (changed !== undefined) {
        const [queued, handled] = [Number(changed.queued), Number(changed.handled)];
        await this.afterCommit((jobs) => afterEnqueue(jobs, key, at, { queued, handled }));
        return 'queued';
      }
      const loaded = loadedFrom((await this.sql.read(loadQuery(key, { claim: claim?.key })))[0]);
      if (loaded === undefined) return 'unknown';
      if (loaded.prior !== undefined) return loaded.prior;
    }
  }
}

async function afterChange(
  jobs: Jobs,
  { key, base, state, commands = [] }: Change,
  { queued }: Committed,
): Promise<void> {
  for (const command of commands.filter(({ type }) => MAKES_DUE.includes(type)))
    await jobs.wakeInvocation(
      { ...(command.type === 'report' ? command.parent : key), invocation: command.id },
      state.updatedAt,
    );
  if (base !== undefined && (base.trouble ?? base.awaitedVersion) !== null && state.trouble === null) {
    // Events may have been queued behind the stuck one since `base` was read, and those added no job.
    await jobs.events.setAlarm(key, 0, 0);
  } else if (base === undefined || (state.handled === base.handled && state.timerAt !== base.timerAt)) {
    // A new timer. A worker that deals with the queue goes on by itself.
    const next = dueAt({ ...state, queued });
    if (next !== null) await jobs.events.setAlarm(key, next, next - state.updatedAt);
  }
}

/** Behind another event it needs no job: whoever commits that one looks at the queue again. */
async function afterEnqueue(
  jobs: Jobs,
  key: ExecutionKey,
  at: number,
  { queued, handled }: NonNullable<Dispatch['committed']>,
): Promise<void> {
  if (queued === handled + 1) await jobs.events.wake(key, at);
}

function afterDispatches(jobs: Jobs, dispatches: readonly Dispatch[]): Promise<unknown> {
  const after = async (dispatch: Dispatch): Promise<void> => {
    const { committed } = dispatch;
    if (committed === undefined) return;
    if (dispatch.type === 'enqueue') return afterEnqueue(jobs, dispatch.key, dispatch.at, committed);
    await afterChange(jobs, dispatch.change, committed);
    await afterDispatches(jobs, dispatch.change.dispatches ?? []);
  };
  return Promise.all(dispatches.map(after));
}
