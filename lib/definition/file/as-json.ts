const STRING_OR_COMMENT = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|'[^'\n]*'?|\/\/[^\n]*|\/\*[^]*?(\*\/|$)/g;

/**
 * The text with spaces in place of its comments, so that lines and columns hold, or `undefined` if it is not JSON.
 * YAML would take a comment for the start of the next key. One that never ends is left for the parser to refuse.
 */
export function asJson(text: string): string | undefined {
  if (!/^\s*[{/]/.test(text)) return undefined;
  const bare = text.replace(STRING_OR_COMMENT, (found, end?: string) =>
    found.startsWith('/') && end !== '' ? found.replace(/[^\n]/g, ' ') : found,
  );
  return /^\s*\{\s*"/.test(bare) ? bare : undefined;
}
