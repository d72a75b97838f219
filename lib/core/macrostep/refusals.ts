import type { GuardIr } from '../../compiler/ir';
import { WorkflowError } from '../../errors/workflow-error';
import { describeValue, quote } from '../../values/describe-value';
import { suggest } from '../../values/suggest';
import { availableEvents } from '../snapshot/projection';
import type { Turn } from './turn';

export function badEventName(event: unknown): WorkflowError {
  return new WorkflowError('invalid_argument', `An event is named by a string, got ${describeValue(event)}.`);
}

export function unknownEvent({ event, execution: { workflow } }: Turn): WorkflowError {
  const hint = suggest(event, workflow.chart.events.keys());
  return new WorkflowError(
    'unknown_event',
    `The workflow ${quote(workflow.ir.id)} has no event ${describeValue(event)}.${hint}`,
  );
}

export function notAllowed({ event, configuration, ledger }: Turn): WorkflowError {
  const available = availableEvents(configuration, ledger);
  const hint = configuration.done
    ? 'The execution is done.'
    : available.length > 0
      ? `Available: ${available.map(quote).join(', ')}.`
      : 'No event is available.';
  const states = configuration.leafNames.map(quote).join(', ');
  return new WorkflowError('not_allowed', `${quote(event)} is not allowed in ${states}. ${hint}`);
}

export function guardRejected({ event }: Turn, objections: readonly GuardIr[]): WorkflowError {
  const answers = objections.map(({ name, expects }) => `${quote(name)} said ${String(!expects)}`).join(', and ');
  return new WorkflowError('guard_rejected', `${quote(event)} was refused: the guard ${answers}.`, {
    guard: objections[0]?.name,
  });
}
