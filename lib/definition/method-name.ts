/** In a flat spec every name is a string, so `[token, method]` becomes `token#method`. */
export function methodName(token: string, method: string): string {
  return `${token}#${method}`;
}

/** The token and the method of such a name. Neither, for any other. */
export function tokenAndMethod(name: string): readonly string[] {
  return /^(.+)#([^#]+)$/s.exec(name)?.slice(1) ?? [];
}
