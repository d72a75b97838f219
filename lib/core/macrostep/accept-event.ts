import { FLOW_EVENT } from '../../compiler/compile';
import type { GuardIr } from '../../compiler/ir';
import { WorkflowError } from '../../errors/workflow-error';
import type { Configuration, Reaction } from '../../statechart/chart';
import { describeValue, quote } from '../../values/describe-value';
import { suggest } from '../../values/suggest';
import { availableEvents, isAvailable } from '../snapshot/projection';
import type { Snapshot } from '../snapshot/snapshot';
import type { Draft } from './draft';

/** Makes the caller's event the subject of the first microstep, or gives false if no active state takes it. */
export function acceptEvent(draft: Draft): boolean {
  const reaction = reactionFor(draft.configuration, draft.event);
  if (reaction === undefined) throw unknownEvent(draft);
  if (!isAvailable(reaction, draft.details)) return false;
  draft.reaction = reaction;
  draft.accepted = draft.event;
  return true;
}

/** Gives nothing for an unknown event. A flow takes any name. */
export function reactionFor(configuration: Configuration, event: string): Reaction | undefined {
  return configuration.reactionToEvent(configuration.current === null ? FLOW_EVENT : event);
}

export function unknownEvent({ event, execution: { workflow } }: Draft): WorkflowError {
  const hint = suggest(event, workflow.chart.events.keys());
  return new WorkflowError(
    'unknown_event',
    `The workflow ${quote(workflow.ir.id)} has no event ${describeValue(event)}.${hint}`,
  );
}

export function notAllowed({ event, before }: Draft): WorkflowError {
  const states = before.activeStates.map(quote).join(', ') || 'this flow';
  return new WorkflowError('not_allowed', `${quote(event)} is not allowed in ${states}. ${whatIsAllowed(before)}`);
}

function whatIsAllowed({ configuration, details, done, cancelled }: Snapshot): string {
  if (done) return cancelled ? 'The execution was cancelled.' : 'The execution is done.';
  if (details.halt !== undefined) return 'The execution failed to start. Start a new one.';
  const available = availableEvents(configuration, details);
  return available.length > 0 ? `Available: ${available.map(quote).join(', ')}.` : 'No event is available.';
}

export function guardRejected({ event }: Draft, objections: readonly GuardIr[]): WorkflowError {
  const answers = objections.map(({ name, expects }) => `${quote(name)} said ${String(!expects)}`).join(', and ');
  return new WorkflowError('guard_rejected', `${quote(event)} was refused: the guard ${answers}.`, {
    guard: objections[0]?.name,
  });
}
