import { WorkflowError } from '../../errors/workflow-error';
import { quote } from '../../values/describe-value';

/** Errors stay in the runtime, so what a caller sends must not be able to make them large. */
const MOST_FIELDS = 100;
const LONGEST_TEXT = 200;
const MOST_IN_MESSAGE = 5;

/** Gathers what is wrong with one payload, by field. */
export class FieldReport {
  private readonly fields = new Map<string, string[]>();

  constructor(private readonly event: string) {}

  add(path: readonly string[], message: string): void {
    const field = path.join('.').slice(0, LONGEST_TEXT);
    const messages = this.fields.get(field) ?? [];
    const text = message.slice(0, 2 * LONGEST_TEXT);
    if (!messages.includes(text)) messages.push(text);
    if (this.fields.size < MOST_FIELDS) this.fields.set(field, messages);
  }

  addUndeclared(path: readonly string[]): void {
    this.add(path, `property ${String(path.at(-1))} should not exist`);
  }

  throwIfAny(): void {
    if (this.fields.size === 0) return;
    const lines = [...this.fields].map(([field, messages]) => `${quote(field)}: ${messages.join(', ')}`);
    const more = lines.length > MOST_IN_MESSAGE ? ['and more'] : [];
    throw this.refusal(`${[...lines.slice(0, MOST_IN_MESSAGE), ...more].join('; ')}.`);
  }

  refusal(why: string, cause?: unknown): WorkflowError {
    const fields = Object.fromEntries(this.fields);
    return new WorkflowError('invalid_payload', `Invalid payload for ${quote(this.event)}: ${why}`, { fields, cause });
  }
}
