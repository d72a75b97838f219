import type { FieldView } from '../../views';
import { Failure } from '../server';

/** What has been typed, by the field's name. */
export type Typed = ReadonlyMap<string, string>;

interface Filled {
  readonly field: FieldView;
  readonly text: string;
  /** Absent if the text does not fit the field. */
  readonly value: unknown;
}

const NOT_JSON = 'This is not valid JSON.';

export function nameOfField({ path }: FieldView): string {
  return path.join('.');
}

/** A field that is left empty is left out. */
export function payloadOfFields(fields: readonly FieldView[], typed: Typed): object | undefined {
  if (fields.length === 0) return undefined;
  const filled = filledIn(fields, typed);
  const errors = filled
    .filter(({ value }) => value === undefined)
    .map(({ field }): [string, string[]] => [
      nameOfField(field),
      [field.kind === 'number' ? 'This is not a number.' : NOT_JSON],
    ]);
  if (errors.length > 0) throw notSent('Nothing was sent.', Object.fromEntries(errors));
  return objectOf(filled);
}

/** What the form holds, to go on with as JSON. Secrets are left out, since that box does not hide them. */
export function jsonOfFields(fields: readonly FieldView[], typed: Typed): string {
  const open = fields.filter(({ isSecret, innerSecrets }) => !isSecret && !innerSecrets);
  const filled = filledIn(open, typed).map((each) => (each.value === undefined ? { ...each, value: each.text } : each));
  return filled.length === 0 ? '' : JSON.stringify(objectOf(filled), null, 2);
}

export function payloadOfJson(text: string): unknown {
  if (text.trim() === '') return undefined;
  const value = parse(text);
  if (value === undefined) throw notSent(NOT_JSON);
  return value;
}

function filledIn(fields: readonly FieldView[], typed: Typed): Filled[] {
  return fields.flatMap((field) => {
    const text = typed.get(nameOfField(field)) ?? '';
    return text === '' ? [] : { field, text, value: valueOf(field, text) };
  });
}

function valueOf({ kind, choices, shape, innerSecrets }: FieldView, text: string): unknown {
  const choice = choices?.find((each) => String(each) === text);
  if (choice !== undefined) return choice;
  if (kind === 'text') return text;
  if (kind === 'number') return numberOf(text);
  return shape || innerSecrets ? parse(text) : jsonOrWords(text);
}

function objectOf(filled: readonly Filled[]): object {
  const newObject = (): Record<string, unknown> => Object.create(null) as Record<string, unknown>;
  const root = newObject();
  for (const {
    field: { path },
    value,
  } of filled) {
    const holder = path.slice(0, -1).reduce((outer, key) => (outer[key] ??= newObject()) as typeof root, root);
    holder[path.at(-1) as string] = value;
  }
  return root;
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
