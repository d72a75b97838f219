import { Decoder, toBase64 } from '../../platform/host';
import { WorkflowError } from '../../errors/workflow-error';
import { quote } from '../../values/describe-value';
import { hidesState } from '../../values/hides-state';
import { isPlainObject } from '../../values/plain-object';

const REDACTED = '[secret]';
/** A message may have been cut inside a long secret, so this many of its first characters count as the secret. */
const HEAD_LENGTH = 16;
/** A shorter secret is found inside ordinary words and numbers, so it counts only where it stands alone. */
const DISTINCT_LENGTH = 6;
/** Programs branch on these, and no value of a caller is in them. */
const IDENTIFIERS = ['code', 'guard', 'component'];
/** On some errors these are getters, or are not enumerable. */
const ERROR_FIELDS = ['name', 'message', 'stack', 'code', 'cause', 'errors'];

type Entries = [key: unknown, value: unknown][];

/**
 * The error with `[secret]` wherever it holds one of `secrets`: in its texts, and in all that it refers to. An object
 * that leads to a secret is copied, and any other is kept. A text that is one of `fieldNames` is left alone.
 */
export function redact(error: WorkflowError, secrets: Iterable<unknown>, fieldNames: readonly string[]): WorkflowError {
  const values = withInnerValues(secrets);
  const texts = [...new Set([...values].flatMap(textsOf))].filter((text) => text !== '' && !fieldNames.includes(text));
  texts.sort((a, b) => b.length - a.length);
  const redactOne = (value: unknown, key: unknown, holder: object): unknown => {
    if (holder instanceof WorkflowError && IDENTIFIERS.includes(key as string)) return value;
    if (typeof value === 'string') return texts.reduce(redactText, value);
    return values.has(value) ? REDACTED : value;
  };

  const found = new Map<unknown, { entries: Entries; holders: object[] }>([[error, { entries: [], holders: [] }]]);
  const changed = new Set<object>();
  for (const [object, { entries }] of found as Map<object, { entries: Entries }>) {
    for (const [key, value] of entriesOf(object)) {
      const shown = redactOne(value, key, object);
      entries.push([key, shown]);
      if (!Object.is(shown, value)) changed.add(object);
      else if (typeof value === 'object' && value !== null) {
        if (!found.has(value)) found.set(value, { entries: [], holders: [] });
        found.get(value)?.holders.push(object);
      }
    }
  }
  for (const object of changed) for (const holder of found.get(object)?.holders ?? []) changed.add(holder);

  // All copies exist before any is filled, since errors of HTTP clients refer to themselves.
  const copies = new Map<unknown, object>([...changed].map((object) => [object, emptyLike(object)]));
  for (const [object, copy] of copies) {
    for (const [key, value] of found.get(object)?.entries ?? [])
      put(copy, key, copies.get(value) ?? value, object as object);
  }
  return (copies.get(error) ?? error) as WorkflowError;
}

/** Each part of a secret is secret too, but for flags and `null`, which are everywhere. */
function withInnerValues(secrets: Iterable<unknown>): Set<unknown> {
  const values = new Set(secrets);
  for (const value of values) {
    if (typeof value === 'object' && value !== null) for (const [, inner] of entriesOf(value)) values.add(inner);
  }
  for (const common of [undefined, null, true, false]) values.delete(common);
  return values;
}

/** The ways in which a message may spell a value: as it is, in JSON, in our own quotes, and in a URL. */
function textsOf(value: unknown): string[] {
  if (value instanceof Uint8Array)
    return [
      new Decoder().decode(value),
      Array.from(value, (byte) => byte.toString(16).padStart(2, '0')).join(''),
      toBase64(value),
    ];
  if (typeof value === 'number' || typeof value === 'bigint') return [String(value)];
  if (typeof value !== 'string') return [];
  const inForm = new URLSearchParams({ '': value }).toString().slice(1);
  const inUrl = encodeURIComponent(value.replace(/\p{Surrogate}/gu, '\uFFFD'));
  return [value, value.trim(), JSON.stringify(value).slice(1, -1), quote(value).slice(1, -1), inForm, inUrl];
}

function redactText(text: string, secret: string): string {
  const head = secret.slice(0, HEAD_LENGTH);
  let result = '';
  let copied = 0;
  for (let start = text.indexOf(head); start >= 0; start = text.indexOf(head, Math.max(copied, start + 1))) {
    let end = start + head.length;
    while (end < text.length && text[end] === secret[end - start]) end++;
    if (secret.length < DISTINCT_LENGTH && (isInsideWord(text, start) || isInsideWord(text, end))) continue;
    result += text.slice(copied, start) + REDACTED;
    copied = end;
  }
  return result + text.slice(copied);
}

function isInsideWord(text: string, index: number): boolean {
  return index > 0 && /^(?:\p{L}{2}|\d{2})$/u.test(text.slice(index - 1, index + 1));
}

/** What a logger would print of an object. It runs no getter but an error's. */
function entriesOf(object: object): Entries {
  try {
    if (ArrayBuffer.isView(object)) return [];
    if (object instanceof Map || object instanceof Set) return [...object.entries()];
    if (object instanceof URL) return [['href', object.href]];
    if (object instanceof URLSearchParams) return [...object];
    const own = Object.entries(Object.getOwnPropertyDescriptors(object)).filter(([, { enumerable }]) => enumerable);
    const entries = new Map<string, unknown>(own.map(([key, { value }]) => [key, value]));
    if (isError(object)) for (const key of ERROR_FIELDS) if (key in object) entries.set(key, Reflect.get(object, key));
    return [...entries];
  } catch {
    // Anything can be thrown, also a revoked proxy.
    return [];
  }
}

/** Unlike `instanceof`, this knows the errors of another realm too, such as Node's own under Jest. */
function isError(object: object): boolean {
  return object instanceof Error || Object.prototype.toString.call(object) === '[object Error]';
}

function emptyLike(object: object): object {
  if (Array.isArray(object)) return [];
  if (object instanceof Map) return new Map();
  if (object instanceof Set) return new Set();
  const prototype = Object.getPrototypeOf(object) as object | null;
  if (isError(object)) return Object.setPrototypeOf(new Error(), prototype) as object;
  return isPlainObject(object) || hidesState(object.constructor) ? {} : (Object.create(prototype) as object);
}

function put(copy: object, key: unknown, value: unknown, original: object): void {
  if (copy instanceof Map) copy.set(key, value);
  else if (copy instanceof Set) copy.add(value);
  else {
    const enumerable = !isError(original) || Object.prototype.propertyIsEnumerable.call(original, key as string);
    Object.defineProperty(copy, key as string, { value, enumerable, writable: true, configurable: true });
  }
}
