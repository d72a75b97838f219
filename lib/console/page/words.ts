const NUMBERS = new Intl.NumberFormat('en');
const SHORT_NUMBERS = new Intl.NumberFormat('en', { notation: 'compact' });
const RELATIVE = new Intl.RelativeTimeFormat('en', { style: 'short' });
const UNITS = [
  ['day', 'd', 86_400_000],
  ['hour', 'h', 3_600_000],
  ['minute', 'min', 60_000],
  ['second', 's', 1000],
] as const;

export function numberText(number: number): string {
  return NUMBERS.format(number);
}

export function shortNumberText(number: number): string {
  return number < 10_000 ? numberText(number) : SHORT_NUMBERS.format(number);
}

export function counted(number: number, one: string, many = `${one}s`): string {
  return `${numberText(number)} ${number === 1 ? one : many}`;
}

export function durationText(milliseconds: number): string {
  const unit = UNITS.find(([, , size]) => milliseconds >= size);
  return unit === undefined
    ? `${Math.round(milliseconds)} ms`
    : `${Number((milliseconds / unit[2]).toFixed(1))} ${unit[1]}`;
}

export function distanceText(milliseconds: number): string {
  const distance = Math.abs(milliseconds);
  const unit = UNITS.find(([, , size]) => distance >= size);
  if (unit === undefined) return 'now';
  // Rounded, since a timer of three days has a little less than that left from its first moment on.
  return RELATIVE.format(Math.sign(milliseconds) * Math.round(distance / unit[2]), unit[0]);
}
