import { keptMessage, WorkflowError } from '../../errors/workflow-error';
import type { TraceEntry } from '../../execution/entries';
import { cloneData } from '../../values/clone-data';
import { deepFreeze } from '../../values/deep-freeze';
import { messageOf } from '../../values/describe-value';
import { withoutUndefined } from '../../values/plain-object';
import { NOTHING, type Ledger } from '../snapshot/ledger';
import type { Result } from '../snapshot/runtime';
import { Snapshot } from '../snapshot/snapshot';
import { newest, type Trail } from '../snapshot/trail';
import type { Turn } from './turn';

/** So that what a caller sends as an event's name cannot bloat an execution. */
const LONGEST_NAME = 200;

/** The result of a turn that ran to its end. */
export function succeed(turn: Turn): Result {
  const { before, configuration, wait } = turn;
  turn.isOver = true;
  const events = traced(turn, turn.cause, wait === undefined ? 'ok' : 'wait', configuration.current);
  const isUntouched =
    wait === undefined && before.ledger.waiting === undefined && before.ledger.blockedReasons === NOTHING;
  const ledger = isUntouched ? turn.ledger : settled(turn);
  const runtime = new Snapshot(turn.execution, configuration, turn.context, ledger, turn.moves, events);
  return wait === undefined ? { status: 'ok', runtime } : { status: 'wait', runtime, wait: ledger.waiting };
}

function settled({ wait, ledger, kind, before, configuration }: Turn): Ledger {
  // A timer that leaves the states as they are, such as a reminder, is not what the execution waits for.
  const stillWaiting = kind === 'timer' && configuration.leafNames.join() === before.activeStates.join();
  const waiting = wait !== undefined ? (wait.info ?? NOTHING) : stillWaiting ? ledger.waiting : undefined;
  return { ...ledger, waiting, blockedReasons: NOTHING };
}

/** The result of a turn that failed: the runtime as it was, with a note of why. */
export function undo(turn: Turn, thrown: unknown): Result {
  const { before, now: at } = turn;
  const { historyLimit } = turn.core.settings;
  turn.isOver = true;
  turn.effects = undefined;

  const error = errorFrom(thrown, turn);
  const event = turn.cause.slice(0, LONGEST_NAME);
  const { code } = error;
  const message = keptMessage(error.message);
  const entry = deepFreeze(withoutUndefined({ event, code, message, fields: cloneData(error.fields), at }));
  const others = Object.entries(before.blockedReasons).filter(([name]) => name !== event);
  const ledger = {
    ...before.ledger,
    errors: Object.freeze(newest([...before.errors, entry], historyLimit)),
    blockedReasons: Object.freeze(
      Object.fromEntries(newest([...others, [event, message] as const], Math.max(1, historyLimit))),
    ),
  };
  const configuration = turn.kind === 'init' ? before.configuration.chart.start : before.configuration;
  const events = traced(turn, event, 'error', configuration.current);
  if (!turn.drive.signals?.isAborted) turn.reportError(error, event);
  return {
    status: 'error',
    runtime: new Snapshot(turn.execution, configuration, turn.keptContext, ledger, before.moves, events),
    error,
  };
}

function errorFrom(thrown: unknown, { kind }: Turn): WorkflowError {
  const error =
    thrown instanceof WorkflowError ? thrown : new WorkflowError('action_failed', messageOf(thrown), { cause: thrown });
  if (kind !== 'init' || error.code !== 'action_failed') return error;
  const { cause, component, reason, packet } = error;
  const details = withoutUndefined({ cause, component, reason, packet });
  return new WorkflowError('initial_entry_action_failed', `The execution could not start. ${error.message}`, details);
}

function traced(turn: Turn, event: string, status: TraceEntry['status'], to: string | null): Trail<TraceEntry> {
  const { events, configuration } = turn.before;
  return turn.kind === 'init' ? events : events.with({ event, status, from: configuration.current, to, at: turn.now });
}
