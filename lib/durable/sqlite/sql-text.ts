const COMMENT_OR_QUOTED = /--[^\n]*|\/\*[^]*?(?:\*\/|$)|'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]/g;

/** The SQL at its own length, with spaces for its comments, and `'` for each character of its strings and quoted names. */
export function maskedSql(sql: string): string {
  return sql.replace(COMMENT_OR_QUOTED, (found) => (/^[-/]/.test(found) ? ' ' : "'").repeat(found.length));
}

/** The statement without the comments and semicolons at its ends, so that it can be part of another. */
export function trimmedSql(sql: string): string {
  const masked = maskedSql(sql).replaceAll(';', ' ');
  return sql.slice(masked.length - masked.trimStart().length, masked.trimEnd().length);
}

/** Splits a trimmed statement into all up to and with `RETURNING`, and the trimmed items of the list after that. */
export function splitAtReturning(sql: string): { readonly head: string; readonly items: string[] } | undefined {
  const masked = maskedSql(sql);
  const keyword = /(?<![\w$\u0080-\uffff])returning(?![\w$\u0080-\uffff])/i.exec(masked);
  if (keyword === null) return undefined;
  const listStart = keyword.index + keyword[0].length;
  const items: string[] = [];
  for (let at = listStart, itemStart = at, depth = 0; at <= sql.length; at++) {
    if (masked[at] === '(') depth++;
    else if (masked[at] === ')') depth--;
    else if (at === sql.length || (masked[at] === ',' && depth === 0)) {
      items.push(trimmedSql(sql.slice(itemStart, at)));
      itemStart = at + 1;
    }
  }
  return { head: sql.slice(0, listStart), items };
}
