const UNITS: readonly (readonly [names: RegExp, milliseconds: number])[] = [
  [/^(ms|msecs?|milliseconds?)?$/i, 1],
  [/^(s|secs?|seconds?)$/i, 1000],
  [/^(m|mins?|minutes?)$/i, 60_000],
  [/^(h|hrs?|hours?)$/i, 3_600_000],
  [/^(d|days?)$/i, 86_400_000],
  [/^(w|weeks?)$/i, 604_800_000],
  [/^(y|yrs?|years?)$/i, 31_557_600_000],
];

/** Reads what the package `ms` reads, at a third of its size in a bundle. */
export function ms(text: string): number | undefined {
  const [, number, unit = ''] = (text.length <= 100 && /^(-?\d*\.?\d+) *([a-z]*)$/i.exec(text)) || [];
  const size = UNITS.find(([names]) => names.test(unit))?.[1];
  return number === undefined || size === undefined ? undefined : Number(number) * size;
}
