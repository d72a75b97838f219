import type { FieldView } from '../../views';
import { Failure } from '../server';

/** What has been typed, by the field's name. */
export type Typed = ReadonlyMap<string, string>;

const NOT_JSON = 'This is not valid JSON.';

/** A field that is left empty is left out. */
export function payloadOfFields(fields: readonly FieldView[], typed: Typed): object | undefined {
  if (fields.length === 0) return undefined;
  const [values, errors] = [new Map<string, unknown>(), new Map<string, string[]>()];
  for (const { name, kind } of fields) {
    const text = typed.get(name) ?? '';
    if (text === '') continue;
    const value = kind === 'text' ? text : kind === 'number' ? numberOf(text) : jsonOrWords(text);
    if (value !== undefined) values.set(name, value);
    else errors.set(name, [kind === 'number' ? 'This is not a number.' : NOT_JSON]);
  }
  if (errors.size > 0) throw notSent('Nothing was sent.', Object.fromEntries(errors));
  return Object.fromEntries(values);
}

export function payloadOfJson(text: string): unknown {
  if (text.trim() === '') return undefined;
  const value = parse(text);
  if (value === undefined) throw notSent(NOT_JSON);
  return value;
}

function numberOf(text: string): number | undefined {
  return text.trim() !== '' && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

/** A field of no known type often wants a word, which nobody would put in quotes. */
function jsonOrWords(text: string): unknown {
  const value = parse(text);
  return value !== undefined || /^\s*["[{]/.test(text) ? value : text;
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function notSent(message: string, fields?: Record<string, string[]>): Failure {
  return new Failure(400, { code: 'invalid_payload', message, fields });
}
