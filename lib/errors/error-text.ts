import { causesOf, codeOf, ownMessageOf } from '../values/thrown';
import { WorkflowError } from './workflow-error';

// What a runtime or a log keeps of a failure. It is bounded, so that neither a caller nor a handler can bloat them.
const LONGEST_NAME = 200;
const LONGEST_MESSAGE = 2000;
const LONGEST_CAUSE = 300;
const MOST_CAUSES = 8;

export function keptEventName(event: string): string {
  return event.slice(0, LONGEST_NAME);
}

/** An error's message, and after it what its causes add: their codes, and the errors inside them. */
export function keptMessage(error: { readonly message: string; readonly cause?: unknown }): string {
  const { message } = error;
  if (typeof error.cause !== 'object') return message.slice(0, LONGEST_MESSAGE);
  const added: string[] = [];
  const add = (text: string): void => {
    const cut = text.slice(0, LONGEST_CAUSE);
    if (!message.includes(cut) && !added.some((known) => known.includes(cut))) added.push(cut);
  };
  for (const cause of causesOf(error, MOST_CAUSES)) {
    add(ownMessageOf(cause));
    if (!(cause instanceof WorkflowError)) add(codeOf(cause));
  }
  const causes = added.length === 0 ? '' : ` (caused by: ${added.join('; ').slice(0, LONGEST_MESSAGE / 2)})`;
  return message.slice(0, LONGEST_MESSAGE - causes.length) + causes;
}
