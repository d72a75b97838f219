import type { Command } from 'commander';
import type { Checkpoint } from '../../checkpoint';
import type { InvocationSummary } from '../../durable/invocation/summary';
import { summaryOfLoaded } from '../../durable/operations/list-executions';
import { checkpointFrom, deferredOf, parentOf, timersOf } from '../../durable/records/stored-snapshot';
import type { Trouble } from '../../durable/records/trouble';
import { unknownExecution } from '../../durable/refusals';
import type { ExecutionKey, ExecutionRow } from '../../durable/store';
import type { Parent } from '../../execution/child';
import type { DeferredEvent } from '../../execution/deferred-event';
import type { Timer } from '../../execution/timer';
import { CommandError } from '../command-error';
import { print, toJson } from '../output';
import { Table, type Row } from '../text/table';
import { errorOf, jsonLine, stuckAt, timeOf, tryOf } from './cells';
import { standingOf, type Standing } from '../../durable/operations/standing';
import { addSubcommand, keyOf, withStore, type ExecutionsOptions } from './subcommand';

interface ShowOptions extends ExecutionsOptions {
  readonly showContext?: boolean;
  readonly checkpoint?: boolean;
}

interface Details extends ExecutionKey, Standing {
  readonly parent?: Parent;
  readonly timers: readonly Timer[];
  /** Without their payloads, which may hold secrets. */
  readonly deferred?: readonly Pick<DeferredEvent, 'event' | 'at'>[];
  readonly context?: unknown;
}

export function addShow(executions: Command): void {
  addSubcommand(executions, 'show', 'print where an execution stands, and what it is stuck at')
    .argument('<id>', "the execution's id")
    .option('--show-context', 'add the context')
    .option('--checkpoint', 'print its whole checkpoint instead')
    .action(show);
}

async function show(workflow: string, id: string, options: ShowOptions): Promise<void> {
  const key = keyOf(workflow, id, options);
  const { row, summary } = await withStore(options, async (store) => {
    const found = await store.load(key, { head: true });
    if (found === undefined) throw unknownExecution(key);
    return { row: found.row, summary: await summaryOfLoaded(store, key, found) };
  });
  if (options.checkpoint) return void (await print(jsonLine(checkpointOf(row))));

  // Only the context needs a sound checkpoint, so an execution that is parked for a damaged one can be looked at.
  const context = options.showContext ? checkpointOf(row).context : undefined;
  const kept = deferredOf(row).map(({ event, at }) => ({ event, at }));
  const deferred = kept.length > 0 ? kept : undefined;
  const link = parentOf(row);
  const parent = link && { workflow: link.workflow, executionId: link.executionId };
  const details: Details = { ...key, ...standingOf(summary, row), parent, timers: timersOf(row), deferred, context };
  await print(options.json ? jsonLine(details) : new Table().format(rowsOf(details)));
}

function checkpointOf(row: ExecutionRow): Checkpoint {
  try {
    return checkpointFrom(row);
  } catch (cause) {
    throw new CommandError('the stored checkpoint is damaged.', { cause });
  }
}

function rowsOf(details: Details): Row[] {
  const { executionId, workflow, tenantId, status, states, queued, updatedAt, timers, trouble, context } = details;
  const { invocations = [], deferred = [], failure, cancelReason, parent } = details;
  return [
    ['id', executionId],
    ['workflow', workflow],
    ['tenant', tenantId],
    ...(parent === undefined ? [] : [['parent', `${parent.workflow} ${parent.executionId}`]]),
    ['status', status],
    ...(cancelReason === undefined ? [] : [['reason', cancelReason]]),
    ...(failure === undefined ? [] : [['failure', `${failure.component}: ${errorOf(failure)}`]]),
    ['states', states.join(', ')],
    ['queued', String(queued)],
    ['updated', timeOf(updatedAt)],
    ...(details.runningSince === undefined ? [] : [['running since', timeOf(details.runningSince)]]),
    ...(details.awaitedVersion === undefined ? [] : [['waits for', `a worker of version ${details.awaitedVersion}`]]),
    ...timers.map(timerRow),
    ...deferred.map(({ event, at }) => ['deferred', `${event} since ${timeOf(at)}`]),
    ...invocations.flatMap(invocationRows),
    ...(trouble === undefined ? [] : troubleRows(trouble)),
    ...(context === undefined ? [] : [['context', toJson(context)]]),
  ];
}

function timerRow({ state, deadline, cron, timeZone }: Timer): Row {
  return [
    'timer',
    `${timeOf(deadline)} in ${state}${cron === undefined ? '' : `, by cron ${cron} (${String(timeZone)})`}`,
  ];
}

function invocationRows({ state, status, stages, progress }: InvocationSummary): Row[] {
  return [
    ['invocation', state === null ? status : `${status} in ${state}`],
    ...stages.flatMap((stage) => [
      stage.child === undefined
        ? ['  stage', tryOf(stage)]
        : ['  child', `${stage.child.workflow} ${stage.child.executionId} at ${stage.component}`],
      ...(stage.error === undefined ? [] : [['  error', errorOf(stage.error)]]),
      ...(stage.retryAt === undefined ? [] : [['  next try', timeOf(stage.retryAt)]]),
    ]),
    ...(progress === undefined ? [] : [['  progress', toJson(progress)]]),
  ];
}

function troubleRows(trouble: Trouble): Row[] {
  const { attempts, error, retryAt } = trouble;
  return [
    ['stuck at', stuckAt(trouble)],
    ['attempts', String(attempts)],
    ['error', errorOf(error)],
    ['next try', retryAt === null ? 'none: retry or discard it' : timeOf(retryAt)],
  ];
}
