import { messageOf } from '../../values/thrown';

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** Parses JSON, but refuses a number that would come out as another, as a 64-bit id does. */
export function parseJson(text: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (cause) {
    throw new Error(`this is not JSON (${messageOf(cause).replace(/\s+/g, ' ')}).`, { cause });
  }
  for (const [token] of /\d{16}|\d[eE]\+?\d{3}/.test(text) ? text.matchAll(STRING_OR_NUMBER) : []) {
    if (!token.startsWith('"') && isAltered(token)) {
      throw new Error(`the number ${token} is too large to be kept exactly. Put it in quotes.`);
    }
  }
  return value;
}

function isAltered(token: string): boolean {
  const number = Number(token);
  if (!Number.isFinite(number)) return true;
  return /^-?\d{16,}$/.test(token) && number.toLocaleString('en', { useGrouping: false }) !== token;
}
