import { isPlainObject } from './plain-object';

const LONGEST_QUOTE = 80;

/** Quotes a user's text for a message: on one line, and cut when it is long. */
export function quote(text: string): string {
  const shown = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  return `'${JSON.stringify(shown).slice(1, -1).replaceAll('\\"', '"')}'`;
}

/** Says what a value is, for a message that reads "expected ..., got ...". */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return 'an array';
  if (isPlainObject(value)) return 'an object';
  return `an instance of ${(value.constructor as { name?: string } | undefined)?.name || 'an unnamed class'}`;
}
