import { InvalidArgumentError } from 'commander';
import { millisecondsOf } from '../../values/duration';

/** Parses the value of an option into milliseconds. A bare `30` is refused, since days may be meant. */
export function durationWithUnit(text: string): number {
  const milliseconds = /[a-z]$/i.test(text) ? millisecondsOf(text) : undefined;
  if (milliseconds !== undefined) return milliseconds;
  throw new InvalidArgumentError('It must be a time with its unit, such as 12h or 30d.');
}
