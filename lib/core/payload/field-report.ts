import { WorkflowError } from '../../errors/workflow-error';
import { quote } from '../../values/describe-value';

/** Errors stay in the runtime, so what a caller sends must not be able to make them large. */
const MOST_FIELDS = 100;
const MOST_FOR_A_FIELD = 20;
const LONGEST_TEXT = 200;
const MOST_IN_MESSAGE = 5;

export type FieldPath = readonly (string | number)[];

/** Gathers what is wrong with one payload, by field. */
export class FieldReport {
  /** Made at the first fault, since most payloads have none. */
  private found: Map<string, string[]> | undefined = undefined;
  private readonly fallbacks: (readonly [FieldPath, string])[] = [];

  constructor(private readonly event: string) {}

  private get fields(): Map<string, string[]> {
    return (this.found ??= new Map<string, string[]>());
  }

  add(path: FieldPath, message: string): void {
    const field = nameOf(path);
    const messages = this.fields.get(field) ?? [];
    const text = message.slice(0, 2 * LONGEST_TEXT);
    if (messages.length < MOST_FOR_A_FIELD && !messages.includes(text)) messages.push(text);
    if (this.fields.size < MOST_FIELDS) this.fields.set(field, messages);
  }

  /** For a fault that a rule of the field, if it has one for that, says better. */
  addIfNoOther(path: FieldPath, message: string): void {
    if (this.fallbacks.length < MOST_FIELDS) this.fallbacks.push([[...path], message]);
  }

  addUndeclared(path: FieldPath): void {
    this.add(path, `property ${String(path.at(-1))} should not exist`);
  }

  throwIfAny(): void {
    for (const [path, message] of this.fallbacks) if (!this.fields.has(nameOf(path))) this.add(path, message);
    if (!this.found?.size) return;
    const lines = [...this.fields].map(([field, messages]) => (field && `${quote(field)}: `) + messages.join(', '));
    const more = lines.length > MOST_IN_MESSAGE ? ['and more'] : [];
    throw this.refusal(`${[...lines.slice(0, MOST_IN_MESSAGE), ...more].join('; ')}.`);
  }

  refusal(why: string, cause?: unknown): WorkflowError {
    const fields = Object.fromEntries(this.fields);
    return new WorkflowError('invalid_payload', `Invalid payload for ${quote(this.event)}: ${why}`, { fields, cause });
  }
}

function nameOf(path: FieldPath): string {
  return path
    .map((key) => String(key).slice(0, LONGEST_TEXT))
    .join('.')
    .slice(0, LONGEST_TEXT);
}
