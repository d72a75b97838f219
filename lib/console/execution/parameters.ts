import { badRequest } from '../http-error';
import type { Visit } from '../route';

/** A parameter that is a whole number from 0 up, if it is there. */
export function wholeNumber({ query }: Visit, name: string): number | undefined {
  const text = query.get(name);
  if (text === null || text === '') return undefined;
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw badRequest(`The parameter '${name}' must be a whole number.`);
}
