// An apostrophe, as in "can't", opens no quotation.
const QUOTED = /(?<![\p{L}\p{N}])(?:"(?:[^"\\]|\\.){0,500}"|'.{0,500}?'(?![\p{L}\p{N}])|`[^`]{0,500}`)/gu;
/** Also a UUID, a time, an amount or an address, as one word. */
const WORD = /[\p{L}\p{N}_@+-]+(?:[.:,][\p{L}\p{N}_@+-]+)*/gu;
const IS_VALUE = /[\d@]|^[a-f]{8,}$/;
const LIST_OF_VALUES = /#(?:,? #)+/g;

/** A message with `#` for its quoted values, numbers and ids, so that one fault reads the same in every execution. */
export function errorPattern(message: string, executionId: string): string {
  return message
    .replace(QUOTED, '#')
    .replace(WORD, (word) => (isOwnId(word, executionId) || IS_VALUE.test(word) ? '#' : word))
    .replace(LIST_OF_VALUES, '#');
}

/** A short id such as `a` is more likely a word of the sentence. */
function isOwnId(word: string, executionId: string): boolean {
  return word === executionId && word.length > 2;
}
