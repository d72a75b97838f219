import { CommandError } from '../command-error';
import { shownPath } from '../files';
import type { Output, Transpiled } from './compile';
import { compileWithCache } from './compile-cache';

/** What ran in place of each TypeScript file. */
export const transpiled = new Map<string, Transpiled>();

/** Files that were compiled with one that imports them. */
const compiled = new Map<string, Output>();

/** The JavaScript for a TypeScript file, as the body of a function with `BODY_PARAMETERS`. */
export function transpile(file: string, isAsync: boolean): string {
  const keyOf = (each: string): string => `${isAsync} ${each}`;
  if (!compiled.has(keyOf(file))) {
    for (const each of compileWithCache(file, isAsync)) if (each.output) compiled.set(keyOf(each.file), each.output);
  }
  // Only a declaration file has no output.
  const output = compiled.get(keyOf(file)) ?? { code: '' };
  if ('error' in output) throw new CommandError(`${shownPath(file)}${output.place}: ${output.error}`);
  transpiled.set(file, output);
  return output.code;
}
