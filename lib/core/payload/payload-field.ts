/** A field of a payload, as a form needs to know it. */
export interface PayloadField {
  /** The key under which a sender gives it. */
  readonly name: string;
  /** For a class: its own name for the field, which errors use. */
  readonly property?: string;
  readonly kind: 'text' | 'number' | 'boolean' | 'json';
  readonly isOptional: boolean;
  /** All the values that it takes. */
  readonly choices?: readonly (string | number)[];
  readonly format?: 'date' | 'time' | 'date-time';
  readonly isList?: boolean;
  /** Those of a nested object, or of each item of a list. */
  readonly fields?: readonly PayloadField[];
}

/** How many levels of fields are described. A class may hold itself. */
export const DEEPEST_FIELD = 4;

/** Gives nothing unless each value is a text or a number. `null` is not offered. */
export function choicesAmong(values: readonly unknown[]): PayloadField['choices'] {
  const choices = [...new Set(values)].filter((value) => value !== null);
  const isPlain = (value: unknown): value is string | number => typeof value === 'string' || typeof value === 'number';
  return choices.length > 0 && choices.every(isPlain) ? choices : undefined;
}
