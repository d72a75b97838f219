import { badRequest } from './http-error';

interface WithQuery {
  readonly query: URLSearchParams;
}

/** A form sends an empty field for a filter that is not set. */
export function optional({ query }: WithQuery, name: string): string | undefined {
  return query.get(name) || undefined;
}

export function required(visit: WithQuery, name: string): string {
  const value = optional(visit, name);
  if (value === undefined) throw badRequest(`The parameter '${name}' is missing.`);
  return value;
}

/** A parameter that is a whole number from 0 up, if it is there. */
export function wholeNumber(visit: WithQuery, name: string): number | undefined {
  const text = optional(visit, name);
  if (text === undefined) return undefined;
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw badRequest(`The parameter '${name}' must be a whole number.`);
}

export function wholeNumberInBody(
  { body }: { body: Readonly<Record<string, unknown>> },
  name: string,
): number | undefined {
  const value = body[name];
  if (value === undefined || (typeof value === 'number' && Number.isSafeInteger(value) && value >= 0)) return value;
  throw badRequest(`'${name}' must be a whole number.`);
}
