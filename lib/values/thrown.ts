import { describeValue } from './describe-value';

const MOST_INNER_ERRORS = 3;

/** The text of whatever was thrown. Where it has no message, as an `AggregateError` often has none, its causes speak. */
export function messageOf(thrown: unknown): string {
  const textOf = (each: unknown): string => ownMessageOf(each) || codeOf(each);
  const own = ownMessageOf(thrown);
  if (own !== '') return own;
  const inner = causesOf(thrown, MOST_INNER_ERRORS).map(textOf).filter(Boolean).join('; ');
  try {
    return inner || codeOf(thrown) || describeValue(thrown);
  } catch {
    return UNREADABLE;
  }
}

const UNREADABLE = 'a value that throws when it is read';

/** Empty if there is none. */
export function ownMessageOf(thrown: unknown): string {
  if (typeof thrown === 'string') return thrown;
  try {
    const message: unknown = (thrown as { message?: unknown } | null | undefined)?.message;
    return typeof message === 'string' ? message : '';
  } catch {
    return UNREADABLE;
  }
}

/** The `code` of a system's or driver's error, or the status of an HTTP client's. Empty if there is none. */
export function codeOf(thrown: unknown): string {
  const code = fieldOf(thrown, 'code') ?? fieldOf(thrown, 'status') ?? fieldOf(thrown, 'statusCode');
  return typeof code === 'string' ? code : typeof code === 'number' ? `code ${code}` : '';
}

/** Up to `limit` of what lies behind an error, nearest first: its `cause`, its `errors`, and theirs. */
export function causesOf(thrown: unknown, limit: number): unknown[] {
  const found = new Set([thrown]);
  for (const each of found) {
    const errors = fieldOf(each, 'errors');
    const inner = [fieldOf(each, 'cause'), ...(Array.isArray(errors) ? (errors.slice(0, limit) as unknown[]) : [])];
    for (const cause of inner) if (cause !== undefined && found.size <= limit) found.add(cause);
  }
  return [...found].slice(1);
}

/** Anything can be thrown, also an object whose getters throw. */
function fieldOf(thrown: unknown, name: string): unknown {
  try {
    return (thrown as Record<string, unknown> | null | undefined)?.[name];
  } catch {
    return undefined;
  }
}
