const BOOLEANS = new Map([
  ...['true', '1', 'on', 'yes'].map((text) => [text, true] as const),
  ...['false', '0', 'off', 'no'].map((text) => [text, false] as const),
]);

/** A form sends an empty text for an input that was not filled in. For these types that is no value at all. */
export function isBlankFor(type: unknown, value: unknown): boolean {
  return (type === Number || type === Boolean || type === Date) && typeof value === 'string' && value.trim() === '';
}

/** Gives `undefined` for a text that is neither true nor false. */
export function booleanFrom(text: string): boolean | undefined {
  return BOOLEANS.get(text.trim().toLowerCase());
}

/** Gives `NaN` for a text that is no number. */
export function numberFrom(text: string): number {
  return text.trim() === '' ? NaN : Number(text);
}
