import { sleep } from '../async/real-time';
import type { ExecutionSummary } from '../durable/operations/list-executions';
import { WorkflowError } from '../errors/workflow-error';
import { quote } from '../values/describe-value';
import type { ManualWorker } from './manual-worker';

const POLL_INTERVAL = 5;

/**
 * Runs due work until `outcome` is there. The test may still move the clock or send an event, so this gives up only
 * when nothing at all has happened for `limit` real milliseconds.
 */
export async function waitWithWork<T>(
  outcome: Promise<T>,
  worker: ManualWorker,
  limit: number,
  summary: () => Promise<ExecutionSummary | undefined>,
): Promise<T> {
  const wait = { isOver: false };
  const end = (): unknown => (wait.isOver = true);
  const ended = outcome.then(end, end);
  for (let stillRounds = 0, { moves } = worker; !wait.isOver;) {
    await worker.step();
    // Time is counted in rounds, since a process that was kept busy has given the work no chance.
    stillRounds = moves === worker.moves ? stillRounds + 1 : 0;
    ({ moves } = worker);
    if (stillRounds * POLL_INTERVAL > limit) throw neverEnds(await summary(), limit);
    await Promise.race([ended, sleep(POLL_INTERVAL)]);
  }
  return outcome;
}

function neverEnds(summary: ExecutionSummary | undefined, limit: number): WorkflowError {
  const message = `The wait is not over, and nothing has happened for ${limit} ms of real time. ${causeOf(summary)}`;
  return new WorkflowError('timeout', message);
}

function causeOf(summary: ExecutionSummary | undefined): string {
  const { trouble, invocations = [], states = [], runningSince } = summary ?? {};
  const stages = invocations.flatMap((each) => each.stages);
  const [running, paused] = [
    stages.find(({ retryAt }) => retryAt === undefined),
    stages.find(({ retryAt }) => retryAt !== undefined),
  ];
  const held = 'has not returned. Let it go on, or call runner.advance. If it is only slow, raise patience.';
  if (trouble?.retryAt === null) return `It is parked: ${trouble.error.message}`;
  if (running !== undefined) return `The stage ${quote(running.component)} ${held}`;
  const failure = (paused ?? trouble)?.error;
  if (failure !== undefined) return `Call runner.advance to get to the next try after this failure: ${failure.message}`;
  if (runningSince !== undefined || invocations.length > 0) return `A handler ${held}`;
  const place = states.length === 0 ? 'for an event' : `in ${states.map(quote).join(', ')}`;
  return `It waits ${place}. Send an event, or call runner.advance.`;
}
