import { messageOf } from '../../values/thrown';

const STRING_OR_NUMBER = /"[^"]*"|-?\d[\d.eE+-]*/g;

/** Parses JSON, but refuses a number that would come out as another, as a 64-bit id does. */
export function parseJson(text: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (thrown) {
    // V8 quotes the text around the fault, which may be a secret. So the error is not kept as the cause either.
    const why = messageOf(thrown).replace(
      /^(?:Unexpected token |").* is not valid JSON$/s,
      'Unexpected text. Put strings in double quotes',
    );
    // eslint-disable-next-line preserve-caught-error
    throw new Error(`this is not JSON (${why}).`);
  }
  // Escapes are masked first, since a pattern that steps over millions of them runs out of stack.
  const searched = /\d{16}|\d[eE]\+?\d{3}/.test(text) ? text.replace(/\\[\\"]/g, '__') : '';
  for (const { 0: token, index } of searched.matchAll(STRING_OR_NUMBER)) {
    if (!token.startsWith('"') && isAltered(token)) {
      throw new Error(`the number at position ${index} is too large to be kept exactly. Put it in quotes.`);
    }
  }
  return value;
}

function isAltered(token: string): boolean {
  const number = Number(token);
  if (!Number.isFinite(number)) return true;
  return /^-?\d{16,}$/.test(token) && number.toLocaleString('en', { useGrouping: false }) !== token;
}
