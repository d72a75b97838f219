import type * as TypeScript from 'typescript';

/** stemflow's own, whichever version the project has. It is slow to load, and a file from the cache does not need it. */
export function loadTypeScript(): typeof TypeScript {
  return require('typescript') as typeof TypeScript;
}

export function typeScriptVersion(): string {
  return (require('typescript/package.json') as { version: string }).version;
}
