import { keptEventName, keptMessage } from '../../errors/error-text';
import { isRefusal } from '../../errors/is-refusal';
import { WorkflowError } from '../../errors/workflow-error';
import type { TraceEntry } from '../../execution/entries';
import type { Halt } from '../../execution/halt';
import { cloneData } from '../../values/clone-data';
import { deepFreeze } from '../../values/deep-freeze';
import { EMPTY_OBJECT } from '../../values/empty';
import { withoutUndefined } from '../../values/plain-object';
import { messageOf } from '../../values/thrown';
import { newest, type BoundedList } from '../snapshot/bounded-list';
import { withoutDeferred } from '../snapshot/deferred';
import type { Details } from '../snapshot/details';
import type { Result } from '../snapshot/runtime';
import { Snapshot } from '../snapshot/snapshot';
import type { Draft } from './draft';

const START_FAILED: Halt = Object.freeze({ reason: 'start_failed' });

/** The result of a macrostep that ran to its end. */
export function successOf(draft: Draft): Result {
  const { before, configuration, wait } = draft;
  draft.isOver = true;
  if (draft.isDeferred) return deferralOf(draft);
  // A flow takes an event of any name.
  const event = configuration.current === null ? keptEventName(draft.cause) : draft.cause;
  const trace = traced(draft, event, wait === undefined ? 'ok' : 'wait', configuration.current);
  const isUntouched =
    wait === undefined && before.details.waiting === undefined && before.details.blockedReasons === EMPTY_OBJECT;
  const details = isUntouched ? draft.details : detailsAfterSuccess(draft);
  const runtime = new Snapshot(draft.execution, configuration, draft.context, details, draft.historyEntries, trace);
  return wait === undefined ? { status: 'ok', runtime } : { status: 'wait', runtime, wait: details.waiting };
}

/** Nothing has been handled, so the execution waits for whatever it waited for. */
function deferralOf(draft: Draft): Result {
  const { execution, configuration, context, details, historyEntries } = draft;
  const trace = traced(draft, draft.cause, 'wait', configuration.current);
  const runtime = new Snapshot(execution, configuration, context, details, historyEntries, trace);
  return { status: 'wait', runtime, wait: details.waiting, deferred: true };
}

function detailsAfterSuccess({ wait, details, kind, before, configuration }: Draft): Details {
  // A timer or an outcome that leaves the states as they are, such as a reminder, is not what the execution waits for.
  const stillWaiting =
    (kind === 'timer' || kind === 'outcome') && configuration.leafNames.join() === before.activeStates.join();
  const waiting = wait !== undefined ? (wait.info ?? EMPTY_OBJECT) : stillWaiting ? details.waiting : undefined;
  return { ...details, waiting, blockedReasons: EMPTY_OBJECT };
}

/** The result of a macrostep that failed: the runtime as it was, with a note of why. The first failure is the one that counts. */
export function failureOf(draft: Draft, thrown: unknown): Result {
  const { before, offered, now: at } = draft;
  const { historyLimit } = draft.core.settings;
  draft.isOver = true;

  const error = (draft.failure ??= draft.redact(errorFrom(thrown, draft)));
  const event = keptEventName(draft.cause);
  const { code } = error;
  const message = keptMessage(error);
  const entry =
    error.fields === undefined
      ? { event, code, message, at }
      : { event, code, message, fields: deepFreeze(cloneData(error.fields)), at };
  const old = before.details;
  // Each field by name, since a spread would take as long as all the rest of a refusal.
  const details: Details = {
    historyStates: old.historyStates,
    path: old.path,
    halt: draft.kind === 'init' ? START_FAILED : old.halt,
    answers: draft.keptAnswers ?? old.answers,
    timers: old.timers,
    invocations: old.invocations,
    inputs: old.inputs,
    deferred: offered && isRefusal(error) ? withoutDeferred(old.deferred, offered) : old.deferred,
    memos: old.memos,
    waiting: old.waiting,
    lastResult: old.lastResult,
    errors: (old.errors ?? draft.core.emptyList).with(entry),
    blockedReasons: withReason(old.blockedReasons, event, message, historyLimit),
    breakpointHits: old.breakpointHits,
  };
  const configuration = draft.kind === 'init' ? before.configuration.chart.start : before.configuration;
  const trace = traced(draft, event, 'error', configuration.current);
  draft.effects = draft.core.observers.hears('error') ? [{ type: 'error', entry: { event, error, at } }] : undefined;
  return {
    status: 'error',
    runtime: new Snapshot(draft.execution, configuration, draft.keptContext, details, before.historyEntries, trace),
    error,
  };
}

/** The latest reason comes last, and the oldest goes when there are too many. */
function withReason(
  reasons: Details['blockedReasons'],
  event: string,
  message: string,
  limit: number,
): Details['blockedReasons'] {
  if (reasons === EMPTY_OBJECT) return Object.freeze({ [event]: message });
  if (reasons[event] === message && Object.keys(reasons).at(-1) === event) return reasons;
  const others = Object.entries(reasons).filter(([name]) => name !== event);
  return Object.freeze(Object.fromEntries(newest([...others, [event, message] as const], Math.max(1, limit))));
}

function errorFrom(thrown: unknown, { kind }: Draft): WorkflowError {
  const error =
    thrown instanceof WorkflowError ? thrown : new WorkflowError('action_failed', messageOf(thrown), { cause: thrown });
  if (kind !== 'init' || error.code !== 'action_failed') return error;
  const { cause, component, reason, packet } = error;
  const details = withoutUndefined({ cause, component, reason, packet });
  return new WorkflowError('initial_entry_action_failed', `The execution could not start. ${error.message}`, details);
}

function traced(draft: Draft, event: string, status: TraceEntry['status'], to: string | null): BoundedList<TraceEntry> {
  const { traceEntries, configuration } = draft.before;
  return draft.kind === 'init'
    ? traceEntries
    : traceEntries.with({ event, status, from: configuration.current, to, at: draft.now });
}
