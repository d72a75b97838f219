import { describeValue, quote } from '../../values/describe-value';
import { isPlainObject } from '../../values/plain-object';
import { suggest } from '../../values/suggest';
import { jsonArgument } from '../input/json-argument';

const FIELDS = ['event', 'payload'];

export interface EventInput {
  readonly event: string;
  readonly payload?: unknown;
  /** The file and line that it came from. */
  readonly where?: string;
}

/** `submit`, `pay={"card":"4242"}` or `pay=@payment.json`. */
export function eventFromArgument(text: string): EventInput {
  const split = text.indexOf('=');
  if (split < 0) return { event: text };
  const event = text.slice(0, split);
  return { event, payload: jsonArgument(`the payload of ${quote(event)}`, text.slice(split + 1)) };
}

/** `"submit"` or `{"event":"pay","payload":{}}`. Any other field is refused, since it would be lost. */
export function eventFromLine(value: unknown, where: string): EventInput {
  if (typeof value === 'string') return { event: value, where };
  const form = 'A line is {"event": NAME, "payload": VALUE}, or a name in quotes.';
  if (!isPlainObject(value)) throw new Error(`expected an event, got ${describeValue(value)}. ${form}`);
  const stray = Object.keys(value).find((key) => !FIELDS.includes(key));
  if (stray !== undefined) throw new Error(`unknown field ${quote(stray)}.${suggest(stray, FIELDS) || ` ${form}`}`);
  if (typeof value.event !== 'string') throw new Error(`'event' must be a name, got ${describeValue(value.event)}.`);
  return { event: value.event, payload: value.payload, where };
}
