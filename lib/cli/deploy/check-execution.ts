import { reactionFor, type Snapshot } from '../../core';
import { cancelDropped } from '../../durable/invocation/commands';
import { isAnswerTo } from '../../durable/records/due-item';
import type { Message } from '../../durable/records/log-entry';
import { restoreSnapshot, timersOf, versionOf, type StoredSnapshot } from '../../durable/records/stored-snapshot';
import type { UnfinishedExecution } from '../../durable/sql/store-reader';
import { WorkflowError } from '../../errors/workflow-error';
import { quote } from '../../values/describe-value';
import { causeOf, faultOf, type Cause } from './cause';
import { checkInvocation } from './check-invocation';
import type { CheckTarget } from './check-target';

const UNKNOWN_EVENT = new WorkflowError('unknown_event', 'The workflow has no such event.');

/** All that a worker would meet at one execution. One that does not open has no further causes. */
export async function* checkExecution(
  target: CheckTarget,
  execution: UnfinishedExecution,
  stored: StoredSnapshot,
): AsyncGenerator<Cause, void, void> {
  const { engine, reader, definition } = target;
  const { version } = engine.core.linker.compile(definition).ir;
  const storedVersion = versionOf(stored);
  if (storedVersion > version) return yield newerVersion('The checkpoint', storedVersion, version);
  let snapshot: Snapshot;
  try {
    snapshot = restoreSnapshot(engine.checkpoints, target, stored);
  } catch (thrown) {
    return yield causeOf('The checkpoint', thrown);
  }

  if (storedVersion < version) yield* checkSaving(target, snapshot);
  yield* checkTimers(stored, snapshot);
  for (const { event } of snapshot.details.deferred) {
    if (reactionFor(snapshot.configuration, event) === undefined)
      yield { code: 'unknown_event', message: `The deferred event ${quote(event)} is unknown, and would be dropped.` };
  }
  for await (const text of reader.messages(execution)) {
    try {
      yield* checkMessage(target, snapshot, JSON.parse(text) as Message);
    } catch (thrown) {
      yield causeOf('A queued event', thrown);
    }
  }
  const dropped = execution.hasInvocations ? cancelDropped(stored, snapshot).map(({ id }) => id) : [];
  for await (const invocation of reader.invocations(execution))
    yield* checkInvocation(target, invocation, dropped.includes(invocation.id));
}

/** The next commit stores what the migrations returned. */
function checkSaving({ engine }: CheckTarget, snapshot: Snapshot): Cause[] {
  const message =
    'What the migrations return cannot be stored. It is too large, or holds a function or a class that is not registered.';
  return faultOf('The checkpoint', () => engine.checkpoints.savePacked(snapshot)).map(() => ({
    code: 'migration_failed',
    message,
  }));
}

function checkTimers(stored: StoredSnapshot, { timers }: Snapshot): Cause[] {
  if (stored.timerAt === null) return [];
  const before = timersOf(stored);
  // A cron timer that is new would make up for one that is lost.
  const kept = timers.filter(({ cron }) => cron === undefined || before.some((old) => old.cron !== undefined));
  if (kept.length >= before.length) return [];
  return before
    .filter((old) => !kept.some(({ deadline }) => deadline === old.deadline))
    .map(({ state }) => ({ code: 'timer_dropped', message: `A running timer of ${quote(state)} would be dropped.` }));
}

/** Throws if the payload cannot be read. */
function checkMessage({ engine }: CheckTarget, snapshot: Snapshot, queued: Message): Cause[] {
  const { version } = snapshot.execution.workflow.ir;
  if (queued.version !== undefined && queued.version > version)
    return [newerVersion('A queued event', queued.version, version)];
  engine.checkpoints.restorePayload(queued);
  if (reactionFor(snapshot.configuration, queued.event) !== undefined) return [];
  if (queued.isUnknown)
    return [
      {
        code: 'unknown_to_sender',
        message: 'A queued event will be refused. The workflow did not have that event when it was queued, either.',
      },
    ];

  const isRefused = isAnswerTo({ message: queued }, UNKNOWN_EVENT, snapshot);
  // An execution that is done refuses every event.
  if (isRefused && snapshot.done) return [];
  const outcome = isRefused ? 'be refused' : 'park the execution';
  return [
    { code: 'unknown_event', message: `The queued event ${quote(queued.event)} is unknown, and would ${outcome}.` },
  ];
}

function newerVersion(subject: string, needed: number, own: number): Cause {
  return { code: 'newer_version', message: `${subject} is of version ${needed}, and the files have version ${own}.` };
}
