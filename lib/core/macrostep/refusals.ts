import { WorkflowError, type ErrorCode } from '../../errors/workflow-error';
import type { Decision, Reaction } from '../../statechart/chart';
import { describeValue, quote } from '../../values/describe-value';
import { suggest } from '../../values/suggest';
import { availableEvents } from '../snapshot/projection';
import type { Snapshot } from '../snapshot/snapshot';
import type { Draft } from './draft';

// Applications send events that are refused all day. So a refusal's words are made once, and its error has no stack.

const messages = new WeakMap<Reaction | Decision, string>();

/** Recording the stack would take ten times as long as the rest of the event. */
function refusal(code: ErrorCode, message: string): WorkflowError {
  const limit = Error.stackTraceLimit;
  try {
    // With 0, V8 would still begin to walk the stack.
    Error.stackTraceLimit = undefined as never;
  } catch {
    // The built-ins are frozen.
    return new WorkflowError(code, message);
  }
  const error = new WorkflowError(code, message);
  Error.stackTraceLimit = limit;
  error.stack = `WorkflowError: ${message}`;
  return error;
}

function remembered(key: Reaction | Decision, message: string): string {
  messages.set(key, message);
  return message;
}

export function unknownEvent({ event, execution: { workflow } }: Draft): WorkflowError {
  const hint = suggest(event, workflow.chart.events.keys());
  return refusal('unknown_event', `The workflow ${quote(workflow.ir.id)} has no event ${describeValue(event)}.${hint}`);
}

export function notAllowed(draft: Draft): WorkflowError {
  const { event, before, program } = draft;
  // Otherwise the answer depends on more than the active states.
  const key =
    program.profile === 'fsm' && before.details.halt === undefined && before.configuration.reactionToEvent(event);
  return refusal(
    'not_allowed',
    key ? (messages.get(key) ?? remembered(key, whyNotAllowed(draft))) : whyNotAllowed(draft),
  );
}

function whyNotAllowed({ event, before }: Draft): string {
  const states = before.activeStates.map(quote).join(', ') || 'this flow';
  return `${quote(event)} is not allowed in ${states}. ${whatIsAllowed(before)}`;
}

function whatIsAllowed({ configuration, details, done, cancelled }: Snapshot): string {
  if (done) return cancelled ? 'The execution was cancelled.' : 'The execution is done.';
  if (details.halt !== undefined) return 'The execution failed to start. Start a new one.';
  const available = availableEvents(configuration, details);
  return available.length > 0 ? `Available: ${available.map(quote).join(', ')}.` : 'No event is available.';
}

export function guardRejected({ event }: Draft, decision: Decision): WorkflowError {
  const error = refusal('guard_rejected', messages.get(decision) ?? remembered(decision, whyRejected(event, decision)));
  (error as { guard?: string }).guard = decision.objections[0]?.name;
  return error;
}

function whyRejected(event: string, { objections }: Decision): string {
  const answers = objections.map(({ name, expects }) => `${quote(name)} said ${String(!expects)}`).join(', and ');
  return `${quote(event)} was refused: the guard ${answers}.`;
}
