import { startTurn, type StartOptions } from '../../core/macrostep/start-turn';
import type { Result } from '../../core/snapshot/runtime';
import type { Committer } from '../committer';
import { NO_TROUBLE } from '../records/trouble';
import { alreadyStarted } from '../refusals';
import { OVERTAKEN } from '../until-committed';
import type { Finished, Target } from './target';

/** An execution whose entry hooks fail is not stored, so the start can be tried again. */
export async function start(
  committer: Committer,
  { key, definition }: Target,
  options: StartOptions,
): Promise<Finished<Result>> {
  const { tenantId, executionId } = key;
  const turn = startTurn(
    committer.core,
    definition,
    { ...options, tenantId, executionId },
    committer.driveFor(key, () => ['start']),
  );
  if ((await committer.store.load(key)) !== undefined) throw alreadyStarted(key);
  const result = await committer.runAndCommit(turn, {
    key,
    base: undefined,
    entry: { source: 'start', event: turn.cause },
    consequences: ({ status }) => (status === 'error' ? undefined : { ...NO_TROUBLE, handled: 0 }),
  });
  if (result === OVERTAKEN) throw alreadyStarted(key);
  return { value: result, turn };
}
